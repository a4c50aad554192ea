/** The whole card, in each of its states. */

/** @import { Cursor } from "../cursor.js" */
/** @import { Child } from "../dom.js" */
/** @import { Timeline } from "../timeline.js" */
/** @import { Config, Context, Hass } from "../types.js" */

import { h, icon } from "../dom.js";
import { houseSentence } from "../sentences.js";
import { textFor } from "../text/index.js";
import { chartsView } from "./charts.js";
import { headerView } from "./header.js";
import { monthView } from "./month.js";

const SETTINGS_PATH = "/config/integrations/integration/heat_horizon";
const SET_UP_PATH = "/config/integrations/dashboard/add?domain=heat_horizon";

/**
 * @param {Context} context
 * @param {Config} config
 * @param {Timeline} timeline
 * @param {Cursor} cursor
 */
export function houseView(context, config, timeline, cursor) {
  const { house } = context;
  const hasPlan = house.rooms.length > 0 && house.mode !== "off" && house.status !== "starting";
  return h(
    "div.card",
    {},
    headerView(config, context.text.statuses[house.status], house.status, context),
    hasPlan ? h("p.headline", {}, houseSentence(context, config)) : planlessView(context, config),
    h("div.notices", { role: "status" }, ...noticeViews(context, config, hasPlan)),
    hasPlan && chartsView(context, timeline, cursor),
    monthView(context),
  );
}

/**
 * @param {Hass} hass
 * @param {Config} config
 * @param {boolean} isAwaited Whether Home Assistant has yet to say if there is a house.
 */
export function absentHouseView(hass, config, isAwaited) {
  const { states, statuses } = textFor(hass.locale.language);
  if (isAwaited || hass.config.state !== "RUNNING") {
    const header = headerView(config, statuses.starting, "starting");
    return h("div.card", {}, header, emptyView("timer-sand", states.starting));
  }
  const link = hass.user?.is_admin && h("a", { href: SET_UP_PATH }, states.setUp);
  const header = headerView(config, statuses.absent, "off");
  return h("div.card", {}, header, emptyView("home-thermometer-outline", states.absent, link));
}

/**
 * @param {Context} context
 * @param {Config} config
 */
function planlessView({ house, text: { states }, isAdmin }, config) {
  if (house.status === "starting") return emptyView("timer-sand", states.starting);
  if (house.rooms.length) return emptyView("power-sleep", states.off);
  if (config.rooms?.length) return null; // a notice names each room that is missing
  const link = isAdmin && h("a", { href: SETTINGS_PATH }, states.addRoom);
  return emptyView("home-plus-outline", states.noRooms, link);
}

/**
 * @param {string} iconName
 * @param {string} message
 * @param {Child} [link]
 */
function emptyView(iconName, message, link) {
  return h("div.empty", {}, icon(iconName), h("p", {}, message), link);
}

/**
 * @param {Context} context
 * @param {Config} config
 * @param {boolean} hasPlan
 */
function noticeViews({ house, text }, config, hasPlan) {
  const isShown = (/** @type {string} */ id) => house.rooms.some((room) => room.entity_id === id);
  const missing = house.status === "starting" ? [] : config.rooms?.filter((id) => !isShown(id));
  const warnings = [
    ...(missing ?? []).map(text.states.unknownRoom),
    ...house.faults.map((fault) => text.faults[fault]),
  ];
  const note = (/** @type {string} */ iconName, /** @type {string} */ message) =>
    h("p.notice", {}, icon(iconName), message);
  return [
    ...warnings.map((message) => h("p.notice.warning", {}, icon("alert-outline"), message)),
    hasPlan && house.mode === "observe" && note("eye-outline", text.states.observing),
    hasPlan && house.learning && note("school-outline", text.states.learning(house.history_days)),
  ];
}
