import { el, iconButton } from "./dom.js";

/** The top line of a view: its titles, then the buttons for the theme and the full screen. */
export function titleBar(stage, settings, titles, buttons = []) {
  const switchTheme = () => settings.set("theme", stage.theme === "dark" ? "light" : "dark");
  const switchScreen = () =>
    document.fullscreenElement ? document.exitFullscreen() : stage.ensemble.requestFullscreen();
  return el(
    "header.title",
    {},
    ...titles,
    ...buttons,
    iconButton("theme", "Light or dark theme", "", switchTheme),
    ...(document.fullscreenEnabled ? [iconButton("screen", "Full screen", "", switchScreen)] : []),
  );
}
