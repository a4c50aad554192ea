/** The entry that Home Assistant loads on every page: defines the card and lists it in the picker. */

/** @import { Hass } from "./types.js" */

import { pageText } from "./text/index.js";

const TAG = "heat-horizon-card";

// The frontend replaces `customElements` and `HTMLElement` with a polyfill as it starts. A class
// that is declared or defined before then ends up in a registry that dashboards never look in.
await customElements.whenDefined("home-assistant");
const { HeatHorizonCard } = await import("./element.js");

// A page that stays open through an update loads this module a second time.
if (!customElements.get(TAG)) {
  customElements.define(TAG, HeatHorizonCard);
  (window.customCards ??= []).push({
    type: TAG,
    name: "Heat Horizon",
    preview: false, // it would stretch its whole row of the picker to its own height
    get description() {
      return pageText().editor.description;
    },
    getEntitySuggestion: (/** @type {Hass} */ hass, /** @type {string} */ entityId) =>
      hass.entities[entityId]?.platform === "heat_horizon"
        ? { config: { type: `custom:${TAG}` } }
        : null,
  });
}
