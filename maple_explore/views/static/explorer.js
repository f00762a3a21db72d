// The explorer: one run in linked panels.
import { CodePanel, SentenceBar } from "./story/code_panel.js";
import { Finder, Transport, bindKeys } from "./controls/controls.js";
import { el, iconButton, setText } from "./shared/dom.js";
import { asWidget } from "./shared/hosts.js";
import { Player } from "./run/player.js";
import { Run } from "./run/run.js";
import { Shortfall } from "./story/shortfall.js";
import { SubproblemPanel } from "./subproblem/subproblem_panel.js";
import { Timeline } from "./controls/timeline.js";
import { titleBar } from "./shared/title_bar.js";
import { TreePanel } from "./tree/tree_panel.js";

const REPORT_INTERVAL = 200; // milliseconds between the steps that Python hears of during play
const MOUSE_HELP = [
  ["Click", "Jump to a node or a line's next use; choose a vertex"],
  ["Double click", "Collapse, expand or drill in"],
  ["Drag", "Pan the tree"],
  ["Ctrl + wheel", "Zoom the tree"],
];

/** Keeps the player and the settings `step` and `horizon` equal. */
function shareStep(player, settings, opened, signal) {
  let [shared, timer] = [opened, null];
  const report = () => {
    timer = null;
    if (shared !== player.step) settings.set("step", (shared = player.step));
  };
  player.addEventListener("change", () => {
    if (player.isPlaying) timer ??= setTimeout(report, REPORT_INTERVAL);
    else report();
  });
  const obey = () => {
    player.horizon = settings.get("horizon");
    if (settings.get("step") !== shared) player.jump((shared = settings.get("step")));
    else player.show(player.step);
  };
  settings.watch("horizon", obey);
  settings.watch("step", (step) => step !== shared && obey());
  signal.addEventListener("abort", () => player.update({ isPlaying: false }));
  return obey;
}

export async function mountExplorer(stage, source, settings) {
  const run = await Run.open(source);
  const player = new Player(run, settings.get("horizon"));
  const opened = settings.get("step");
  await player.open(opened);
  if (stage.signal.aborted) return;
  const panels = {
    tree: new TreePanel(stage, player),
    subproblem: new SubproblemPanel(stage, player),
    code: new CodePanel(player),
    story: new SentenceBar(player),
    timeline: new Timeline(stage, player),
    transport: new Transport(player),
    finder: new Finder(player),
  };
  const help = el("dl.help", { hidden: "", "aria-label": "Keys" });
  const toggleHelp = () => (help.hidden = !help.hidden);
  const keys = bindKeys(stage.element, player, panels.tree, [
    ["C", "Graph or complement", () => panels.subproblem.toggleSide()],
    ["N", "Next use of the rule or vertex", () => player.find(1)],
    ["P", "Previous use", () => player.find(-1)],
    ["B", "Break on the rule", () => player.toggleBreakpoint(player.query.rule ?? player.frame.event.rule)],
    ["?", "Show or hide this list", toggleHelp],
  ]);
  help.append(
    ...[...keys, ...MOUSE_HELP].map(([key, label]) => el("div", {}, el("dt", {}, key), el("dd", {}, label))),
  );
  const answer = el("span.answer");
  const shortfall = new Shortfall(stage);
  stage.element.classList.add("mx-explorer");
  stage.element.replaceChildren(
    titleBar(
      stage,
      settings,
      [el("b", {}, run.question), answer],
      [iconButton("help", "Keys", "?", toggleHelp)],
    ),
    shortfall.element,
    el("div.panels", {}, panels.tree.element, panels.subproblem.element, panels.code.element, help),
    panels.story.element,
    panels.timeline.element,
    el("div.controls", {}, panels.transport.element, panels.finder.element),
  );
  const finish = () => {
    setText(answer, player.isVeiled ? "" : run.answer);
    stage.element.dataset.step = player.frame.step;
  };
  stage.painters.push(...Object.values(panels), { draw: finish });
  stage.element.explorer = { player, panels }; // for tests, benchmarks and the browser's console
  player.addEventListener("change", () => stage.redraw());
  shareStep(player, settings, opened, stage.signal)();
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  await shortfall.fetchRest(run);
  stage.element.dataset.fetched = true;
}

export default asWidget(mountExplorer);
