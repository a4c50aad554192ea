/** Stacks the plots on one time axis. */

/** @import { Cursor } from "../cursor.js" */
/** @import { Child, View } from "../dom.js" */
/** @import { Scale } from "../shapes.js" */
/** @import { Timeline } from "../timeline.js" */
/** @import { Context } from "../types.js" */

import { h } from "../dom.js";
import { MINUTE_MS } from "../format.js";
import { energyRow } from "./energy.js";
import { priceRow } from "./price.js";
import { roomRow } from "./room.js";

// How far a label must stand from "Now" not to touch it, in percent of the axis.
const CLEAR_OF_NOW = { narrow: 9, wide: 7 };

/**
 * @typedef {object} Row
 * @property {string} kind Its class.
 * @property {string} name
 * @property {Child[]} side What stands beside the plot, or above it on a narrow card.
 * @property {Plot | null} plot
 *
 * @typedef {object} Plot
 * @property {Scale} scale
 * @property {string} unit Follows each number on the vertical axis.
 * @property {Record<string, string>} paths By class, from back to front.
 * @property {Child[]} [overlays]
 * @property {(time: number) => Readout | null} read
 *
 * @typedef {object} Readout
 * @property {number} value Where the dot goes.
 * @property {string} main
 * @property {(string | false)[]} details
 */

/**
 * @param {Context} context
 * @param {Timeline} timeline
 * @param {Cursor} cursor
 */
export function chartsView(context, timeline, cursor) {
  const rooms = context.house.rooms.map((room) => roomRow(context, timeline, room));
  const rows = [...rooms, priceRow(context, timeline), energyRow(context, timeline)].filter(
    (row) => row !== null,
  );
  const time = cursor.time === null ? null : timeline.snap(cursor.time);
  const slider = {
    ...sliderAttributes(context, timeline, rows, time ?? timeline.snap(timeline.now)),
    ...cursor.keyboardListeners(timeline),
  };
  return h(
    "div.charts",
    cursor.pointerListeners(timeline),
    h("div.row.ruler", {}, axisView(context, timeline, time, { "aria-hidden": "true" })),
    ...rows.map(({ kind, name, side, plot }) =>
      h(
        `section.row.${kind}`,
        { "aria-label": name },
        h("div.side", {}, ...side),
        plot && plotView(context, timeline, plot, time),
      ),
    ),
    h("div.row.ruler", {}, axisView(context, timeline, time, slider)),
    legendView(context, rows),
  );
}

/**
 * Lets a keyboard move the cursor, and a screen reader say all that stands under it.
 * @param {Context} context
 * @param {Timeline} timeline
 * @param {Row[]} rows
 * @param {number} time
 */
function sliderAttributes({ text, format }, timeline, rows, time) {
  const readouts = rows.flatMap(({ name, plot }) => {
    const readout = plot?.read(time);
    return readout
      ? `${name}: ${[readout.main, ...readout.details].filter(Boolean).join(", ")}`
      : [];
  });
  const minutes = (/** @type {number} */ ms) => (ms - timeline.start) / MINUTE_MS;
  return {
    role: "slider",
    tabindex: 0,
    "aria-label": text.chart.slider,
    "aria-valuemin": 0,
    "aria-valuemax": minutes(timeline.last),
    "aria-valuenow": minutes(time),
    "aria-valuetext": [format.dayAndClock(time), ...readouts].join(". "),
  };
}

/**
 * @param {Context} context
 * @param {Timeline} timeline
 * @param {number | null} cursor
 * @param {View["attributes"]} attributes
 */
function axisView({ text, format }, timeline, cursor, attributes) {
  const at = (/** @type {number} */ time) => `--x:${timeline.x(time)}%`;
  const fromNow = (/** @type {number} */ time) =>
    Math.abs(timeline.x(time) - timeline.x(timeline.now));
  const ticks = timeline.ticks
    .filter(({ time }) => fromNow(time) > CLEAR_OF_NOW.wide)
    .map(({ time, minute }) => {
      const [short, long] = minute
        ? [format.hour(time), format.clock(time)]
        : [format.weekday(time), format.weekday(time)];
      // On a narrow card "06" fits every six hours, but "6 AM" only every twelve.
      const fits =
        fromNow(time) > CLEAR_OF_NOW.narrow && (short.length < 3 || minute % (12 * 60) === 0);
      return h(
        minute ? "span.tick" : "span.tick.day",
        { style: at(time) },
        fits && h("span.short", {}, short),
        h("span.long", {}, long),
      );
    });
  return h(
    "div.axis",
    attributes,
    h("span.tick.now", { style: at(timeline.now) }, text.chart.now),
    cursor !== null && h("span.tick.cursor", { style: at(cursor) }, format.dayAndClock(cursor)),
    ...ticks,
  );
}

/**
 * @param {Context} context
 * @param {Timeline} timeline
 * @param {Plot} plot
 * @param {number | null} cursor
 */
function plotView({ format }, timeline, { scale, unit, paths, overlays = [], read }, cursor) {
  const upright = (/** @type {number} */ time) => `M${timeline.x(time).toFixed(2)},0V100`;
  const midnights = timeline.ticks.filter(({ minute }) => minute === 0);
  const layers = {
    grid: [
      ...scale.ticks.map((value) => `M0,${scale.y(value).toFixed(2)}H100`),
      ...midnights.map(({ time }) => upright(time)),
    ].join(""),
    ...paths,
    present: upright(timeline.now),
    pointer: cursor === null ? "" : upright(cursor),
  };
  const readout = cursor === null ? null : read(cursor);
  return h(
    "div.plot",
    { "aria-hidden": "true" },
    h(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
      ...Object.entries(layers).map(([kind, d]) => h(`path.${kind}`, { d })),
    ),
    ...scale.ticks.map((value) => {
      const label = format.number(value, { maximumFractionDigits: 3 }) + unit;
      return h("span.level", { style: `top:${scale.y(value)}%` }, label);
    }),
    ...overlays,
    cursor !== null &&
      readout &&
      readoutView(readout, timeline.x(cursor), scale.y(readout.value), format.dayAndClock(cursor)),
  );
}

/**
 * @param {Readout} readout
 * @param {number} x
 * @param {number} y
 * @param {string} when
 */
function readoutView({ main, details }, x, y, when) {
  return h(
    "div.readout",
    { style: `--x:${x}%;--y:${y}%` },
    h("span.dot"),
    h(
      `div.flag.${x > 50 ? "before" : "after"}`,
      {},
      h("div", {}, h("b", {}, main), h("span.when", {}, ` ${when}`)),
      ...details.map((detail) => detail && h("div", {}, detail)),
    ),
  );
}

/**
 * Names each kind of mark that some plot has drawn.
 * @param {Context} context
 * @param {Row[]} rows
 */
function legendView({ text }, rows) {
  const keys = Object.entries(text.legend)
    .filter(([kind]) => rows.some(({ plot }) => plot?.paths[kind]))
    .map(([kind, label]) => h("li", {}, h(`span.key.${kind}`), label));
  return h("ul.legend", { "aria-hidden": "true" }, ...keys);
}
