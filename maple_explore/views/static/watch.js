// A running search: the explorer, under a banner with its vital signs.
import { mountExplorer } from "./explorer.js";
import { asWidget } from "./shared/hosts.js";
import { Banner } from "./watch/banner.js";

function mountWatch(stage, source, settings) {
  // Python ends a search that has lost all its views.
  const view = Math.random();
  source.ask({ view, isShown: true });
  stage.signal.addEventListener("abort", () => source.ask({ view, isShown: false }));
  stage.element.classList.add("mx-watch");
  return mountExplorer(stage, source, settings, (player) => new Banner(stage, player, settings));
}

export default asWidget(mountWatch);
