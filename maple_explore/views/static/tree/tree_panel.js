// The search tree with its tools and legend. A run that needed no search says so here.
import { el, iconButton, refill, segmented } from "../shared/dom.js";
import { IcicleView } from "./icicle_view.js";
import { Surface, legendEntry } from "../shared/surface.js";
import { COLLAPSED_GLYPH, TreeView, nodeGlyph } from "./tree_view.js";

const LARGEST_TREE = 3000; // items; a larger tree opens as an icicle
const ZOOM_STEP = 1.35;

export class TreePanel {
  constructor(stage, player) {
    Object.assign(this, { stage, player, surface: new Surface(stage, "Search tree") });
    this.views = { Tree: new TreeView(this.surface, player), Icicle: new IcicleView(this.surface, player) };
    this.mode = player.run.tree.count > LARGEST_TREE ? "Icicle" : "Tree";
    this.modes = segmented("View of the tree", Object.keys(this.views), (mode) =>
      this.change(() => (this.mode = mode)),
    );
    this.followButton = iconButton("follow", "Follow the current node", "L", () => this.toggleFollow());
    this.legend = el("footer.legend", { "aria-label": "Legend of the tree" });
    this.verdict = this.buildVerdict();
    const tools = [
      iconButton("minus", "Zoom out", "−", () => this.zoom(-1)),
      iconButton("plus", "Zoom in", "+", () => this.zoom(1)),
      iconButton("fit", "Fit the whole tree", "F", () => this.fit()),
      this.followButton,
      iconButton("collapse", "Collapse, expand or drill into this subtree", "X", () => this.toggle()),
    ];
    const head = el("header", {}, el("h3", {}, "Search tree"), this.modes.element, ...tools);
    this.element = el("section.panel.tree", {}, head, this.verdict, this.surface.element, this.legend);
    this.listen();
  }

  get view() {
    return this.views[this.mode];
  }

  listen() {
    const { player } = this;
    const { tree } = player.run;
    let clicked = -1; // the first click of two may move the tree, so a double click acts on what that one hit
    this.surface.listen({
      describe: (point) =>
        this.view.itemAt(point) < 0 ? null : tree.describe(this.view.itemAt(point), player.last),
      click: (point) => {
        clicked = this.view.itemAt(point);
        if (clicked >= 0) player.jump(tree.step[clicked]);
      },
      doubleClick: () => clicked >= 0 && this.toggle(clicked),
      drag: (right, down) => this.change(() => this.view.pan(right, down)),
      zoom: (factor, point) => this.change(() => this.view.zoom(factor, point)),
    });
  }

  buildVerdict() {
    const { player } = this;
    const bounds = player.run.settled.map(([name, step, sentence]) =>
      el(
        "button.bound",
        { type: "button", onclick: () => player.jump(step) },
        el("b", {}, `${name}. `),
        sentence,
      ),
    );
    return el("div.verdict", { hidden: "" }, el("h4", {}, "No search was needed"), ...bounds);
  }

  change(action) {
    action();
    this.stage.redraw();
  }

  zoom(direction) {
    this.change(() => this.view.zoom(ZOOM_STEP ** direction));
  }

  fit() {
    this.change(() => this.view.fit());
  }

  toggle(item = this.player.frame.item) {
    this.change(() => this.view.toggle(item));
  }

  toggleFollow() {
    this.change(() => this.view.follow(!this.view.follows));
  }

  toggleMode() {
    this.change(() => (this.mode = this.mode === "Tree" ? "Icicle" : "Tree"));
  }

  legendEntries(cuts, hasCollapsed) {
    const { run } = this.player;
    return [
      legendEntry([{ shape: "square", fill: "anchor" }], "anchor"),
      ...(run.tree.hasSubsets ? [legendEntry(nodeGlyph({ kind: "branch" }, true), "choice of S")] : []),
      legendEntry(nodeGlyph({ kind: "branch" }), "branch"),
      legendEntry(nodeGlyph({ kind: "solution" }), "solution"),
      ...(hasCollapsed ? [legendEntry(COLLAPSED_GLYPH, "collapsed")] : []),
      ...(cuts.length ? [el("span.key", {}, "Cut by:")] : []),
      ...cuts.map((id) => legendEntry(nodeGlyph({ kind: "cut", rule: run.rules[id] }), run.rules[id].name)),
    ];
  }

  draw() {
    const { player } = this;
    this.verdict.hidden = !player.run.settled.length || player.isVeiled;
    if (this.surface.begin()) this.view.draw();
    this.modes.show(this.mode);
    this.followButton.setAttribute("aria-pressed", this.view.follows);
    const cuts = [...player.run.tree.firstCuts].filter(([, step]) => step <= player.last).map(([id]) => id);
    const hasCollapsed = Boolean(this.view.marks?.some((mark) => mark.isCollapsed));
    refill(this.legend, `${cuts} ${hasCollapsed}`, () => this.legendEntries(cuts, hasCollapsed));
  }
}
