/** @import { Config, Context, Hass, House } from "./types.js" */

import { Actions } from "./actions.js";
import { assertConfig, configForm } from "./config.js";
import { Cursor } from "./cursor.js";
import { h, patch } from "./dom.js";
import { Format } from "./format.js";
import { cardStyles } from "./styles/card.js";
import { plotStyles } from "./styles/plots.js";
import { rowStyles } from "./styles/rows.js";
import { followHouse } from "./subscription.js";
import { textFor } from "./text/index.js";
import { presentOf, Timeline } from "./timeline.js";
import { houseView, absentHouseView } from "./views/house.js";

/** Holds the card's state and redraws it. What it looks like is in views/. */
export class HeatHorizonCard extends HTMLElement {
  /** @type {Config} */
  #config = {};
  /** @type {Hass | undefined} */
  #hass;
  /** @type {House | null | undefined} Undefined until the first answer. */
  #house;
  /** @type {{ context: Context, timeline: Timeline } | undefined} */
  #scene;
  /** @type {(() => void) | undefined} */
  #stopFollowing;
  #root = this.attachShadow({ mode: "open" });
  #actions = new Actions(this, () => this.#draw());
  #cursor = new Cursor(() => this.#draw());

  static getConfigForm = configForm;

  /** @param {object} config */
  setConfig(config) {
    assertConfig(config);
    this.#config = config;
    this.#refresh();
  }

  get hass() {
    return this.#hass;
  }

  // Set at every change of any entity in the home, few of which matter here.
  set hass(hass) {
    const old = this.#hass;
    this.#hass = hass;
    if (hass?.connection !== old?.connection) this.#follow();
    if (hass?.locale !== old?.locale || hass?.config !== old?.config) this.#refresh();
  }

  /** The height in a masonry view, in units of 50 pixels. */
  getCardSize() {
    return 10 + 3 * (this.#scene?.context.house.rooms.length ?? 1);
  }

  /** The size in a sections view. */
  getGridOptions() {
    return { columns: "full", min_columns: 9, rows: "auto" };
  }

  connectedCallback() {
    this.#follow();
  }

  disconnectedCallback() {
    this.#follow();
  }

  /** Keeps one subscription while the card is on a page, and none otherwise. */
  #follow() {
    this.#stopFollowing?.();
    this.#stopFollowing = undefined;
    if (!this.isConnected || !this.#hass) return;
    this.#stopFollowing = followHouse(this.#hass.connection, (house) => {
      this.#house = house;
      this.#refresh();
    });
  }

  /** Works out what stays the same while only the cursor moves, and draws. */
  #refresh() {
    const hass = this.#hass;
    this.#scene = undefined;
    if (hass && this.#house) {
      const house = withRooms(this.#house, this.#config.rooms);
      const text = textFor(hass.locale.language);
      const now = presentOf(this.#house);
      const format = new Format(hass, house, text, now);
      const isAdmin = hass.user?.is_admin ?? false;
      this.#scene = {
        context: { house, text, format, isAdmin, actions: this.#actions },
        timeline: new Timeline(house, format, now),
      };
    }
    this.#draw();
  }

  #draw() {
    if (!this.#hass) return;
    const view = this.#scene
      ? houseView(this.#scene.context, this.#config, this.#scene.timeline, this.#cursor)
      : absentHouseView(this.#hass, this.#config, this.#house === undefined);
    patch(this.#root, [h("style", {}, cardStyles, rowStyles, plotStyles), h("ha-card", {}, view)]);
  }
}

/**
 * Returns the house with only the chosen rooms, in their order, or with all if none are chosen.
 * @param {House} house
 * @param {string[] | undefined} chosen
 */
function withRooms(house, chosen) {
  if (!chosen?.length) return house;
  const rooms = chosen.flatMap((id) => house.rooms.filter((room) => room.entity_id === id));
  return { ...house, rooms };
}
