/** @import { Timeline } from "../timeline.js" */
/** @import { Context } from "../types.js" */
/** @import { Row } from "./charts.js" */

import { h } from "../dom.js";
import { Scale } from "../shapes.js";
import { intervalsOf } from "../timeline.js";

/**
 * The all-in price, with the hours that are not yet published set apart.
 * @param {Context} context
 * @param {Timeline} timeline
 * @returns {Row | null}
 */
export function priceRow({ house, text, format }, timeline) {
  const intervals = intervalsOf(house, timeline);
  const prices = intervals.map(({ price }) => price);
  if (prices.every((price) => price === null)) return null;

  const scale = new Scale(timeline, prices, { leastSpan: 0.01, fromZero: true });
  const corners = (/** @type {boolean} */ estimated) =>
    intervals.flatMap(({ start, end, price, price_estimated = false }) =>
      [start, end].map((time) => ({ time, value: price_estimated === estimated ? price : null })),
    );
  const area = (/** @type {boolean} */ estimated) =>
    scale.area(corners(estimated).map(({ time, value }) => ({ time, low: 0, high: value })));
  const at = (/** @type {number} */ time) =>
    intervals.find(({ start, end }) => start <= time && time < end);
  const present = at(timeline.now)?.price;
  const ahead = intervals.flatMap(({ start, end, price, price_estimated }) =>
    end > timeline.now && price !== null && !price_estimated ? { start, price } : [],
  );
  const [cheapest] = [...ahead].sort((a, b) => a.price - b.price);
  const [dearest] = [...ahead].sort((a, b) => b.price - a.price);
  const describe = (/** @type {{ start: number, price: number }} */ { start, price }) =>
    text.price.at(format.money(price, 2), start > timeline.now ? format.moment(start) : "");
  const { name, estimated } = text.price;
  return {
    kind: "price",
    name,
    side: [
      h(
        "h3",
        {},
        h("span.name", {}, name),
        h("span.value", {}, present == null ? "–" : format.price(present)),
      ),
      cheapest &&
        dearest &&
        cheapest.price !== dearest.price &&
        h("p.story", {}, text.price.extremes(describe(dearest), describe(cheapest))),
    ],
    plot: {
      scale,
      unit: "",
      paths: {
        "published-area": area(false),
        "estimated-area": area(true),
        published: scale.line(corners(false)),
        estimated: scale.line(corners(true)),
      },
      read(time) {
        const { price, price_estimated = false, outdoor_temperature } = at(time) ?? {};
        if (price == null) return null;
        const outdoors =
          outdoor_temperature != null && text.chart.outdoors(format.reading(outdoor_temperature));
        return {
          value: price,
          main: format.price(price),
          details: [price_estimated && estimated, outdoors],
        };
      },
    },
  };
}
