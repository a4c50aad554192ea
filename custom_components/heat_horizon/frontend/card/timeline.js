/** @import { House } from "./types.js" */
/** @import { Format } from "./format.js" */

import { HOUR_MS } from "./format.js";

export const STEP_MS = HOUR_MS / 4;
const PAST_MS = 12 * HOUR_MS;
const TICK_EVERY_MIN = 6 * 60;

/**
 * Returns the house's own present, which holds even if the browser's clock is wrong.
 * @param {House} house
 */
export function presentOf(house) {
  const times = [house.made_at, ...house.rooms.map((room) => room.past.at(-1)?.time)];
  const known = times.flatMap((time) => (time ? Date.parse(time) : []));
  return known.length ? Math.max(...known) : Date.now();
}

/** The time axis that all plots share. Times are milliseconds since the epoch. */
export class Timeline {
  /**
   * @param {House} house
   * @param {Format} format
   * @param {number} now
   */
  constructor(house, format, now) {
    const planEnd = house.intervals.at(-1)?.end;
    this.now = now;
    this.start = Math.ceil((now - PAST_MS) / STEP_MS) * STEP_MS;
    this.end = Math.max(now, planEnd ? Date.parse(planEnd) : now);
    /** The last step that the cursor can stand on. */
    this.last = (Math.ceil(this.end / STEP_MS) - 1) * STEP_MS;

    /** @type {{ time: number, minute: number }[]} */
    this.ticks = [];
    // Asking the clock at every step keeps ticks right across clock changes and in every zone.
    for (let time = this.start; time <= this.end; time += STEP_MS) {
      const { minute } = format.local(time);
      if (minute % TICK_EVERY_MIN === 0) this.ticks.push({ time, minute });
    }
  }

  /** @param {number} time Gives its place, from 0 at the left edge to 100 at the right. */
  x(time) {
    return (100 * (time - this.start)) / (this.end - this.start);
  }

  /** @param {number} time Gives the start of the step that holds it, or of the nearest one. */
  snap(time) {
    return Math.min(Math.max(Math.floor(time / STEP_MS) * STEP_MS, this.start), this.last);
  }

  /** @param {number} share Of the width, from the left. */
  timeAt(share) {
    return this.snap(this.start + share * (this.end - this.start));
  }
}

/**
 * Returns the past and planned intervals that lie on the axis, with their times as numbers.
 * @param {House} house
 * @param {Timeline} timeline
 */
export function intervalsOf(house, timeline) {
  return [...house.past_intervals, ...house.intervals]
    .map((interval) => ({
      ...interval,
      start: Math.max(Date.parse(interval.start), timeline.start),
      end: Math.min(Date.parse(interval.end), timeline.end),
    }))
    .filter(({ start, end }) => start < end);
}
