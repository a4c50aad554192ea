/** Says what the house and each room are doing, and why. */

/** @import { Activity, Config, Context, Facts, Reason, Room } from "./types.js" */

/**
 * The activities that can speak for the house, the most newsworthy first.
 * @satisfies {Activity[]}
 */
const HEADLINES = /** @type {const} */ ([
  "guarding_peak",
  "limiting_power",
  "preheating",
  "warming_up",
  "coasting",
  "learning",
  "holding",
  "fallback",
  "idle",
]);

/** @typedef {(typeof HEADLINES)[number]} Headline */

/**
 * @param {Context} context
 * @param {Config} config
 */
export function houseSentence(context, config) {
  const { house, text, format } = context;
  const planned = house.rooms.filter((room) => room.reason && !room.hold);
  for (const activity of HEADLINES) {
    const rooms = planned.filter((room) => room.reason?.activity === activity);
    const [soonest] = rooms
      .flatMap((room) => room.reason ?? [])
      .sort((a, b) => firstTime(a).localeCompare(firstTime(b)));
    if (!soonest) continue;
    // A card with chosen rooms cannot speak for the others.
    const isEveryRoom =
      !config.rooms?.length && rooms.length > 1 && rooms.length === house.rooms.length;
    const names = isEveryRoom ? text.everyRoom : format.list(rooms.map((room) => room.name));
    return text.headlines[activity](names, factsOf(context, soonest));
  }
  return text.nothingToSteer;
}

/**
 * @param {Context} context
 * @param {Room} room
 */
export function roomSentence(context, { hold, reason, hvac_mode }) {
  const { house, text, format } = context;
  if (house.mode === "off") return "";
  if (hvac_mode === "off") return text.room.switchedOff;
  if (hold) return text.holds[hold.kind](hold.until ? format.moment(Date.parse(hold.until)) : "");
  if (!reason) return "";
  const facts = factsOf(context, reason);
  return hvac_mode === "heat" && reason.activity === "holding"
    ? text.room.thermostat(facts)
    : text.activities[reason.activity](facts);
}

/** @param {Reason} reason */
function firstTime({ start, end }) {
  return start ?? end ?? "";
}

/**
 * @param {Context} context
 * @param {Reason} reason
 * @returns {Facts}
 */
function factsOf({ house, format }, { start, end, temperature, price, energy }) {
  return {
    would: house.mode === "observe",
    start: start === null ? "" : format.moment(Date.parse(start)),
    end: end === null ? "" : format.moment(Date.parse(end)),
    temperature: temperature === null ? "" : format.temperature(temperature),
    price: price === null ? "" : format.price(price),
    energy: energy === null || energy < 0.05 ? "" : format.energy(energy), // else it reads "0 kWh"
  };
}
