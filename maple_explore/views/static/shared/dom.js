// Building elements. Text only ever becomes text nodes, so a user's label cannot turn into markup.

const SVG = "http://www.w3.org/2000/svg";

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

/** `el("div.title", {...}, child)` makes a div of class mx-title. */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.map((name) => `mx-${name}`));
  return filled(element, attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(SVG, tag), attributes, children);
}

const ICONS = {
  start: "M3 3v10M13 3.5 6.5 8l6.5 4.5z",
  end: "M13 3v10M3 3.5 9.5 8 3 12.5z",
  back: "M10 3.5 5.5 8l4.5 4.5",
  forward: "M6 3.5 10.5 8 6 12.5",
  backNode: "M7.5 4 3.5 8l4 4M12.5 4l-4 4 4 4",
  forwardNode: "M8.5 4l4 4-4 4M3.5 4l4 4-4 4",
  over: "M2.5 9.5a5.5 5.5 0 0 1 10.8-1M13.8 4.5l-.4 4.2-3.9-1M8 12.5v.1",
  play: "M5 3v10l8-5z",
  pause: "M4.5 3h1.5v10H4.5zM10 3h1.5v10H10z",
  plus: "M3.5 8h9M8 3.5v9",
  minus: "M3.5 8h9",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  follow: "M8 1.5v3M8 11.5v3M1.5 8h3M11.5 8h3M4 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  collapse: "M8 3 13.5 13h-11zM6.5 10h3",
  theme: "M13 9.5A5.5 5.5 0 1 1 6.5 3a4.5 4.5 0 0 0 6.5 6.5z",
  screen: "M9.5 2.5h4v4M13.5 2.5 9.5 6.5M6.5 13.5h-4v-4M2.5 13.5l4-4",
  present: "M2 3h12v7.5H2zM8 10.5V12M5.5 14 8 12l2.5 2",
  help: "M5.5 6a2.5 2.5 0 1 1 3.7 2.2c-.8.5-1.2.9-1.2 1.8M8 13v.1",
};

export function icon(name) {
  return svg("svg", { viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

/** A button with an icon. Its tooltip also names its key. */
export function iconButton(name, label, key, onclick) {
  const title = key ? `${label} (${key})` : label;
  return el("button.icon", { type: "button", title, "aria-label": label, onclick }, icon(name));
}

/** Buttons of which one is pressed. */
export function segmented(label, choices, choose) {
  const buttons = choices.map((choice) =>
    el("button", { type: "button", onclick: () => choose(choice) }, choice),
  );
  const element = el("span.segmented", { role: "group", "aria-label": label }, ...buttons);
  const show = (chosen) =>
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", choices[index] === chosen));
  return { element, show };
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

/** Rebuilds an element's children only when `key` has changed. */
export function refill(element, key, build) {
  if (element.mxKey === key) return;
  element.mxKey = key;
  element.replaceChildren(...build());
}

const NUMBERS = new Intl.NumberFormat("en");
const ROUND_NUMBERS = new Intl.NumberFormat("en", {
  notation: "compact",
  compactDisplay: "long",
  maximumSignificantDigits: 3,
});

export function grouped(number) {
  return NUMBERS.format(number);
}

/** Such as "1.2 billion", where digits would not fit or change too fast to be read. */
export function rounded(number) {
  return ROUND_NUMBERS.format(number);
}

export function percent(share) {
  return share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`;
}

export function plural(count, noun) {
  if (count === 1) return noun;
  return noun.endsWith("vertex") ? `${noun.slice(0, -6)}vertices` : `${noun}s`;
}

export function counted(count, noun) {
  return `${grouped(count)} ${plural(count, noun)}`;
}

export const LONGEST_NAME = 30; // letters; tooltips and sentences give longer names in full

export function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}
