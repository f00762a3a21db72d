// The root element of a view: its theme, its colours, and one redraw for each animation frame.
import { el } from "./dom.js";

const THEME_MARKS = ["data-jp-theme-light", "data-vscode-theme-kind"];

function surroundingTheme() {
  const { jpThemeLight, vscodeThemeKind } = document.body.dataset;
  if (jpThemeLight) return jpThemeLight === "false" ? "dark" : "light";
  if (vscodeThemeKind) return vscodeThemeKind.includes("light") ? "light" : "dark";
  return matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
}

export class Stage {
  constructor(host, signal, label) {
    // JupyterLab would otherwise take the keys for its own commands.
    this.element = el("div", {
      class: "mx",
      role: "group",
      "aria-label": label,
      "data-lm-suppress-shortcuts": "true",
    });
    Object.assign(this, { signal, colours: new Map(), painters: [], zoom: 1, isDue: false });
    const observer = new MutationObserver(() => this.setTheme(this.setting));
    observer.observe(document.body, { attributeFilter: THEME_MARKS });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.setTheme(this.setting), {
      signal,
    });
    signal.addEventListener("abort", () => observer.disconnect());
    host.replaceChildren(this.element);
    this.setTheme("auto");
  }

  get theme() {
    return this.element.dataset.theme;
  }

  /** What fills the screen: the view, with the quiz or the controls that it belongs to. */
  get ensemble() {
    return this.element.closest(".mx-quiz, .mx-playground") ?? this.element;
  }

  setTheme(setting) {
    this.setting = setting;
    this.element.dataset.theme = setting === "auto" ? surroundingTheme() : setting;
    this.colours.clear();
    this.redraw();
  }

  colour(name) {
    if (!this.colours.get(name)) {
      this.colours.set(name, getComputedStyle(this.element).getPropertyValue(`--mx-${name}`).trim());
    }
    return this.colours.get(name);
  }

  /** An object that always holds the width and height of an element. A change of them redraws. */
  measure(element, room = {}) {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      Object.assign(room, { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) });
      this.redraw();
    });
    observer.observe(element);
    this.signal.addEventListener("abort", () => observer.disconnect());
    return Object.assign(room, { width: 0, height: 0 });
  }

  redraw() {
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      if (!this.signal.aborted) for (const painter of this.painters) painter.draw();
    });
  }

  say(text) {
    this.element.replaceChildren(el("p.message", { role: "status" }, text));
  }
}
