/**
 * Describes elements and patches the page to match, so that focus survives a redraw.
 * Strings only ever become text nodes and attribute values: nothing here parses markup.
 */

/** @typedef {string | number | boolean | null | undefined | ((event: any) => void)} Attribute */
/** @typedef {{ tag: string, attributes: Record<string, Attribute>, children: Child[] }} View */
/** @typedef {View | string | false | null | undefined} Child */

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** @type {WeakMap<Node, View>} */
const drawn = new WeakMap();

/**
 * Describes an element. Attributes named `on…` are listeners; null and false leave one out.
 * @param {string} selector A tag and its classes, as in "span.name.quiet".
 * @param {View["attributes"]} [attributes]
 * @param {...Child} children
 * @returns {View}
 */
export function h(selector, attributes = {}, ...children) {
  const [tag = "div", ...classes] = selector.split(".");
  return { tag, attributes: { class: classes.join(" ") || null, ...attributes }, children };
}

/** @param {string} name In Material Design Icons, which Home Assistant serves itself. */
export function icon(name) {
  return h("ha-icon", { icon: `mdi:${name}`, "aria-hidden": "true" });
}

/**
 * Makes the children of `parent` match their description. They are paired by position, and an
 * absent child keeps its place as empty text, so its siblings stay the same elements.
 * @param {Element | ShadowRoot} parent
 * @param {Child[]} children
 */
export function patch(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node =
      child && typeof child === "object"
        ? patchElement(parent, old, child)
        : patchText(old, child || "");
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/**
 * @param {Node | undefined} old
 * @param {string} text
 */
function patchText(old, text) {
  if (!(old instanceof Text)) return new Text(text);
  if (old.data !== text) old.data = text;
  return old;
}

/**
 * @param {Element | ShadowRoot} parent
 * @param {Node | undefined} old
 * @param {View} view
 */
function patchElement(parent, old, view) {
  const element =
    old instanceof Element && old.localName === view.tag
      ? old
      : view.tag === "svg" || parent instanceof SVGElement
        ? document.createElementNS(SVG_NAMESPACE, view.tag)
        : document.createElement(view.tag);
  const before = drawn.get(element)?.attributes ?? {};
  for (const name of Object.keys({ ...before, ...view.attributes })) {
    const value = view.attributes[name];
    if (value === before[name]) continue;
    if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
    else if (value == null || value === false) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  drawn.set(element, view);
  patch(element, view.children);
  return element;
}
