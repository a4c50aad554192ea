/** @import { Format } from "../format.js" */
/** @import { Timeline } from "../timeline.js" */
/** @import { Context, House, Interval } from "../types.js" */
/** @import { Row } from "./charts.js" */

import { h } from "../dom.js";
import { HOUR_MS, MINUTE_MS } from "../format.js";
import { Scale } from "../shapes.js";
import { intervalsOf } from "../timeline.js";

const BAR_GAP_MS = HOUR_MS / 10; // on each side
const TOTAL_OVER_MS = 24 * HOUR_MS;

/**
 * One clock hour, which is what a peak fee counts. Its kWh are also its mean kW.
 * @typedef {object} Hour
 * @property {number} start
 * @property {number} end
 * @property {number | null} pumps
 * @property {number | null} other
 * @property {number} total
 * @property {number | null} allowance
 */

/**
 * The energy of each hour, used or planned, against what the peak fee allows.
 * @param {Context} context
 * @param {Timeline} timeline
 * @returns {Row | null}
 */
export function energyRow({ house, text: { energy: words }, format }, timeline) {
  if (!house.intervals.length) return null;
  const hours = hoursOf(house, timeline, format);
  const title = h("span.name", {}, words.name);
  if (!hours.length) {
    const side = [h("h3", {}, title), h("p.story", {}, words.noMeter)];
    return { kind: "energy", name: words.name, side, plot: null };
  }

  const values = hours.flatMap(({ total, allowance }) => [total, allowance]);
  const scale = new Scale(timeline, values, { leastSpan: 1, fromZero: true });
  const bars = (/** @type {(hour: Hour) => { low: number, high: number }} */ extent) =>
    scale.bars(
      hours
        .map((hour) => ({
          start: hour.start + BAR_GAP_MS,
          end: hour.end - BAR_GAP_MS,
          ...extent(hour),
        }))
        .filter(({ low, high }) => high > low),
    );
  const planned = plannedTotal(house.intervals);
  return {
    kind: "energy",
    name: words.name,
    side: [
      h("h3", {}, title, h("span.value", {}, "kWh")),
      planned &&
        h(
          "p.story",
          {},
          words.planned(format.energy(planned.kwh), format.money(planned.cost), planned.hours),
        ),
    ],
    plot: {
      scale,
      unit: "",
      paths: {
        pumps: bars(({ pumps }) => ({ low: 0, high: pumps ?? 0 })),
        other: bars(({ pumps, total }) => ({ low: pumps ?? 0, high: total })),
        allowance: scale.line(
          hours.flatMap(({ start, end, allowance }) =>
            [start, end].map((time) => ({ time, value: allowance })),
          ),
        ),
      },
      read(time) {
        const hour = hours.find(({ start, end }) => start <= time && time < end);
        if (!hour) return null;
        const { pumps, other, total, allowance } = hour;
        return {
          value: total,
          main: format.energy(total),
          details: [
            pumps !== null && other !== null && words.pumps(format.energy(pumps)),
            allowance !== null && words.allowance(format.energy(allowance)),
          ],
        };
      },
    },
  };
}

/**
 * @param {House} house
 * @param {Timeline} timeline
 * @param {Format} format
 * @returns {Hour[]}
 */
function hoursOf(house, timeline, format) {
  const intervals = intervalsOf(house, timeline);
  // In some zones an hour begins at half past in UTC.
  const first = timeline.start - (format.local(timeline.start).minute % 60) * MINUTE_MS;
  const starts = new Set(intervals.map(({ start }) => start - ((start - first) % HOUR_MS)));
  return [...starts].flatMap((hourStart) => {
    const parts = intervals.filter(
      ({ start }) => start >= hourStart && start < hourStart + HOUR_MS,
    );
    // An hour that is only partly known is taken to go on as its known part does.
    const perHour = (/** @type {"pump_energy" | "other_energy"} */ field) => {
      const known = parts.filter((part) => part[field] !== null);
      const duration = sum(known.map(({ start, end }) => end - start));
      return duration ? (sum(known.map((part) => part[field])) * HOUR_MS) / duration : null;
    };
    const [pumps, other] = [perHour("pump_energy"), perHour("other_energy")];
    if (pumps === null && other === null) return [];
    return {
      start: Math.max(hourStart, timeline.start),
      end: Math.min(hourStart + HOUR_MS, timeline.end),
      pumps,
      other,
      total: sum([pumps, other]),
      allowance: parts.at(-1)?.peak_allowance ?? null,
    };
  });
}

/**
 * Sums what the pumps are to use in the coming day.
 * @param {Interval[]} intervals
 */
function plannedTotal(intervals) {
  const start = Date.parse(intervals[0]?.start ?? "");
  const day = intervals.filter(({ end }) => Date.parse(end) <= start + TOTAL_OVER_MS);
  if (day.some(({ cost }) => cost === null)) return null;
  return {
    kwh: sum(day.map(({ pump_energy }) => pump_energy)),
    cost: sum(day.map(({ cost }) => cost)),
    hours: Math.round((Date.parse(day.at(-1)?.end ?? "") - start) / HOUR_MS),
  };
}

/** @param {(number | null | undefined)[]} values */
function sum(values) {
  return values.reduce((/** @type {number} */ total, value) => total + (value ?? 0), 0);
}
