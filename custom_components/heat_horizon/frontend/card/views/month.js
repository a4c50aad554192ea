/** This month's savings and peak. */

/** @import { Child } from "../dom.js" */
/** @import { Context } from "../types.js" */

import { h } from "../dom.js";

/** @param {Context} context */
export function monthView(context) {
  const tiles = [savingsView(context), peakView(context)];
  return tiles.some(Boolean) && h("footer", {}, ...tiles);
}

/** @param {Context} context */
function savingsView({ house: { savings, intervals, mode }, text: { savings: words }, format }) {
  const name = (savings?.hypothetical ?? mode === "observe") ? words.hypothetical : words.name;
  if (savings?.total == null) {
    const isMetered = intervals.some(({ pump_energy }) => pump_energy !== null);
    return isMetered && tileView(name, "–", h("p", {}, words.pending));
  }
  const { total, low, high, hours } = savings;
  // One precision for all, so that the parts read as a sum.
  const digits = Math.max(Math.abs(low ?? total), Math.abs(high ?? total)) < 10 ? 2 : 0;
  const money = (/** @type {number} */ amount) => format.money(amount, digits);
  const parts = /** @type {const} */ (["price", "efficiency", "peak_fee"]).map((part) => {
    const amount = savings[part];
    return amount !== null && factView(words.parts[part], money(amount));
  });
  return tileView(
    name,
    money(total),
    h(
      "p",
      {},
      low === null || high === null ? words.estimate : words.range(money(low), money(high)),
    ),
    h("p", {}, words.basis(format.number(hours))),
    h("dl", {}, ...parts),
  );
}

/** @param {Context} context */
function peakView({ house, text: { peak: words }, format }) {
  if (house.peak?.peak == null) return null;
  const { peak, fee, next_step, next_step_chance, headroom, guarding } = house.peak;
  const isGuarding = guarding && house.mode === "control";
  return tileView(
    words.name,
    format.power(peak, 2), // with one decimal, 4.96 would read as the 5 kW step
    next_step !== null &&
      h(
        "div.meter",
        { "aria-hidden": "true" },
        h("span", { style: `width:${Math.min((100 * peak) / next_step, 100)}%` }),
      ),
    next_step !== null && h("p", {}, words.nextStep(format.power(next_step))),
    h(
      "dl",
      {},
      fee !== null && factView(words.fee, format.money(fee)),
      next_step_chance !== null && factView(words.chance, format.percent(next_step_chance)),
      headroom !== null && factView(words.headroom, format.energy(Math.max(headroom, 0))),
    ),
    isGuarding && h("p.tags", {}, h("span", {}, words.guarding)),
  );
}

/**
 * @param {string} name
 * @param {string} figure
 * @param {...Child} details
 */
function tileView(name, figure, ...details) {
  return h(
    "section.tile",
    { "aria-label": name },
    h("h3", {}, name),
    h("p.figure", {}, figure),
    ...details,
  );
}

/**
 * @param {string} name
 * @param {string} value
 */
function factView(name, value) {
  return h("div", {}, h("dt", {}, name), h("dd", {}, value));
}
