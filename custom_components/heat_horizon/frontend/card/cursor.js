/** @import { Timeline } from "./timeline.js" */

import { HOUR_MS } from "./format.js";
import { STEP_MS } from "./timeline.js";

// A finger covers what it points at, so the readout stays for a while after it lifts.
const LINGER_MS = 4000;

/** @type {Record<string, number>} */
const KEY_MOVES_MS = {
  ArrowLeft: -STEP_MS,
  ArrowDown: -STEP_MS,
  ArrowRight: STEP_MS,
  ArrowUp: STEP_MS,
  PageDown: -3 * HOUR_MS,
  PageUp: 3 * HOUR_MS,
  Home: -Infinity,
  End: Infinity,
};

/** The time that the user is reading off the plots, by pointer or keyboard. */
export class Cursor {
  /** @type {number | null} */
  time = null;
  #lingerTimer = 0;
  #redraw;

  /** @param {() => void} redraw */
  constructor(redraw) {
    this.#redraw = redraw;
  }

  /**
   * Listeners for the element that holds the axis and all plots.
   * @param {Timeline} timeline
   */
  pointerListeners(timeline) {
    const follow = (/** @type {PointerEvent & { currentTarget: Element }} */ event) => {
      const axis = event.currentTarget.querySelector(".axis")?.getBoundingClientRect();
      const share = axis ? (event.clientX - axis.left) / axis.width : NaN;
      const isOnButton = event.target instanceof Element && event.target.closest("button");
      this.#moveTo(share >= 0 && share <= 1 && !isOnButton ? timeline.timeAt(share) : null);
    };
    return {
      onpointerdown: follow,
      onpointermove: follow,
      onpointercancel: () => this.#moveTo(null),
      onpointerleave: (/** @type {PointerEvent} */ event) => {
        if (event.pointerType === "mouse" || this.time === null) this.#moveTo(null);
        else this.#lingerTimer = setTimeout(() => this.#moveTo(null), LINGER_MS);
      },
    };
  }

  /**
   * Listeners for the axis, which acts as a slider.
   * @param {Timeline} timeline
   */
  keyboardListeners(timeline) {
    return {
      onfocus: () => this.#moveTo(this.time ?? timeline.snap(timeline.now)),
      onblur: () => this.#moveTo(null),
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (event.key === "Escape") this.#moveTo(null);
        const move = KEY_MOVES_MS[event.key];
        if (move === undefined || event.altKey || event.metaKey) return;
        event.preventDefault();
        this.#moveTo(timeline.snap((this.time ?? timeline.now) + move));
      },
    };
  }

  /** @param {number | null} time */
  #moveTo(time) {
    clearTimeout(this.#lingerTimer);
    if (time === this.time) return;
    this.time = time;
    this.#redraw();
  }
}
