// The buttons and fields that move the player, and the keys that do the same.
import { el, grouped, icon, iconButton, refill, setText } from "../shared/dom.js";
import { SPEEDS } from "../run/player.js";

/** Each move: its icon, its label, its key as the help names it, and what it does. */
function movesOf(player) {
  return [
    ["start", "Go to the start", "Home", () => player.jump(0)],
    ["backNode", "Previous node", "↑", () => player.stepNode(-1)],
    ["back", "Previous event", "←", () => player.stepEvent(-1)],
    ["play", "Play", "Space", () => player.togglePlay()],
    ["forward", "Next event", "→", () => player.stepEvent(1)],
    ["forwardNode", "Next node", "↓", () => player.stepNode(1)],
    ["over", "Step over this subtree", "O", () => player.stepOver()],
    ["end", "Go to the end", "End", () => player.jump(Infinity)],
  ];
}

const KEY_NAMES = {
  " ": "Space",
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  "=": "+",
  "-": "−",
};

/** Listens for keys within an element, and returns all of them as [key, label, action]. */
export function bindKeys(element, player, treePanel, others = []) {
  const keys = [
    ...movesOf(player).map(([, label, key, action]) => [key, label, action]),
    ["[", "Slower", () => player.changeSpeed(-1)],
    ["]", "Faster", () => player.changeSpeed(1)],
    ["+", "Zoom in", () => treePanel.zoom(1)],
    ["−", "Zoom out", () => treePanel.zoom(-1)],
    ["F", "Fit the whole tree", () => treePanel.fit()],
    ["L", "Follow the current node", () => treePanel.toggleFollow()],
    ["X", "Collapse, expand, drill in or open a fold", () => treePanel.toggle()],
    ["V", "Tree or icicle", () => treePanel.toggleMode()],
    ["D", "Colour the icicle by rule or depth", () => treePanel.colourBy()],
    ...others,
  ];
  element.tabIndex = 0;
  element.addEventListener("keydown", (event) => {
    const { target, key } = event;
    const isTyping = target.matches("select, input:not([type=range], [type=checkbox])");
    const isPressing = key === " " && target.matches("button:focus-visible, [type=checkbox]");
    if (isTyping || isPressing || event.ctrlKey || event.metaKey || event.altKey) return;
    const name = KEY_NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key);
    const found = keys.find(([bound]) => bound === name);
    if (!found) return;
    event.preventDefault();
    event.stopPropagation();
    found[2]();
  });
  // After a click the keys belong to the view, so that Space plays and does not repeat the last button.
  element.addEventListener("click", (event) => {
    if (event.detail && !event.target.closest("input, select, label")) element.focus({ preventScroll: true });
  });
  return keys;
}

export class Transport {
  constructor(player) {
    this.player = player;
    const buttons = movesOf(player).map((move) => iconButton(...move));
    this.playButton = buttons[3];
    this.playButton.classList.add("mx-play");
    const speeds = SPEEDS.map((speed) => el("option", { value: speed }, `${grouped(speed)} / s`));
    const choose = () => player.update({ speed: Number(this.speed.value) });
    this.speed = el(
      "select",
      { "aria-label": "Speed", title: "Events a second ([ and ])", onchange: choose },
      ...speeds,
    );
    let isEdited = false; // leaving the field after Enter must not undo the click that left it
    const oninput = () => (isEdited = true);
    const go = () => {
      if (!isEdited) return;
      isEdited = false;
      this.shownStep = null;
      const typed = Math.round(this.step.valueAsNumber);
      player.jump(Number.isFinite(typed) ? player.run.origin + typed : player.step);
    };
    const onkeydown = (event) => event.key === "Enter" && go(); // JupyterLab keeps Enter from committing a field
    this.step = el("input", {
      type: "number",
      "aria-label": "Step",
      oninput,
      onchange: go,
      onkeydown,
    });
    this.total = el("span.total");
    const position = el("label", {}, "Step", this.step, this.total);
    this.element = el("div.transport", {}, el("span.buttons", {}, ...buttons), this.speed, position);
  }

  draw() {
    const { isPlaying, speed, run } = this.player;
    const [step, last] = [this.player.step - run.origin, this.player.last - run.origin];
    this.step.style.width = `${String(run.last).length + 2.5}ch`;
    refill(this.playButton, isPlaying, () => [icon(isPlaying ? "pause" : "play")]);
    this.playButton.setAttribute("aria-label", isPlaying ? "Pause" : "Play");
    if (this.speed.value !== String(speed)) this.speed.value = speed;
    if (this.shownStep !== step) this.step.value = this.shownStep = step; // not over what is being typed
    setText(this.total, `of ${grouped(last)}`);
  }
}

export class Finder {
  constructor(player) {
    this.player = player;
    const rules = player.run.listing.map(({ rule }) => el("option", { value: rule }, rule));
    const chooseRule = () => player.ask({ rule: player.run.ruleNamed(this.rule.value) ?? null });
    this.rule = el(
      "select",
      { "aria-label": "Rule", onchange: chooseRule },
      el("option", { value: "" }, "any rule"),
      ...rules,
    );
    this.vertex = el("input.vertex", {
      type: "text",
      "aria-label": "Vertex",
      placeholder: "vertex",
      oninput: () => player.ask({ vertex: this.vertex.value }),
      onkeydown: (event) => event.key === "Enter" && player.find(event.shiftKey ? -1 : 1),
    });
    const toggle = () => player.toggleBreakpoint(player.query.rule);
    this.breaks = el("input", { type: "checkbox", "aria-label": "Break on this rule", onchange: toggle });
    this.element = el(
      "div.finder",
      {},
      el("label", {}, "Find", this.rule),
      this.vertex,
      iconButton("back", "Previous use", "P", () => player.find(-1)),
      iconButton("forward", "Next use", "N", () => player.find(1)),
      el("label", { title: "Pause whenever this rule is used (B)" }, this.breaks, "Break"),
    );
  }

  draw() {
    const { query, breakpoints } = this.player;
    if (this.rule.value !== (query.rule?.name ?? "")) this.rule.value = query.rule?.name ?? "";
    if (this.vertex.value !== query.vertex) this.vertex.value = query.vertex;
    this.breaks.checked = breakpoints.has(query.rule?.id);
  }
}
