/** @import { Hass, Mode } from "./types.js" */

/** What the card's buttons do. */
export class Actions {
  /** @type {Set<string>} */
  #waiting = new Set();
  #card;
  #redraw;

  /**
   * @param {HTMLElement & { hass: Hass | undefined }} card
   * @param {() => void} redraw
   */
  constructor(card, redraw) {
    this.#card = card;
    this.#redraw = redraw;
  }

  /** @param {string} entityId */
  isWaiting(entityId) {
    return this.#waiting.has(entityId);
  }

  /**
   * @param {string} entityId
   * @param {Mode} option
   */
  setMode(entityId, option) {
    return this.#call("select", "select_option", entityId, { option });
  }

  /**
   * @param {string} entityId
   * @param {"too_cold" | "too_warm"} feeling
   * @param {string} thanks Shown once the feedback is taken.
   */
  async giveFeedback(entityId, feeling, thanks) {
    if (await this.#call("heat_horizon", "feedback", entityId, { feeling })) {
      this.#fire("hass-notification", { message: thanks });
    }
  }

  /**
   * @param {string} entityId
   * @param {boolean} on
   */
  setBoost(entityId, on) {
    const preset_mode = on ? "boost" : "none";
    return this.#call("climate", "set_preset_mode", entityId, { preset_mode });
  }

  /** @param {string} entityId */
  resume(entityId) {
    return this.#call("heat_horizon", "resume", entityId, {});
  }

  /** @param {string} entityId */
  showDetails(entityId) {
    this.#fire("hass-more-info", { entityId });
  }

  /**
   * Calls an action and tells whether it worked. A second press is ignored while the first waits.
   * @param {string} domain
   * @param {string} action
   * @param {string} entityId
   * @param {object} data
   */
  async #call(domain, action, entityId, data) {
    const { hass } = this.#card;
    if (!hass || this.isWaiting(entityId)) return false;
    this.#waiting.add(entityId);
    this.#redraw();
    try {
      await hass.callService(domain, action, { entity_id: entityId, ...data });
      return true;
    } catch {
      return false; // `callService` has shown the error, translated, in a toast
    } finally {
      this.#waiting.delete(entityId);
      this.#redraw();
    }
  }

  /**
   * @param {string} type
   * @param {object} detail
   */
  #fire(type, detail) {
    this.#card.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}
