// A tree of any size as an icicle: each item is a bar under its parent, as wide as its subtree.
// Left to right is the order of the search, so what is still to come lies right of the current item.
import { counted } from "../shared/dom.js";
import { clamp } from "../shared/numbers.js";
import { ITEM } from "../run/tree.js";
import { nodeGlyph } from "./tree_view.js";

const TALL_ROW = 19;
const AXIS_HEIGHT = 16;
const LEAST_BAR = 3; // pixels; a narrower subtree is drawn as a streak in the colour of one of its cuts

export class IcicleView {
  constructor(surface, player) {
    Object.assign(this, { surface, player, tree: player.run.tree, follows: true, bars: [] });
    this.picture = document.createElement("canvas");
    this.fit();
  }

  get count() {
    return this.tree.countAt(this.player.last);
  }

  fit() {
    [this.first, this.span] = [0, Infinity];
  }

  follow(follows) {
    this.follows = follows;
  }

  /** Drills into an item, or back out to its parent if it already fills the view. */
  toggle(item) {
    const size = (shown) => Math.min(this.tree.end[shown], this.count) - shown;
    let chosen = item;
    while (chosen > 0 && (size(chosen) === 1 || (chosen === this.first && size(chosen) === this.span))) {
      chosen = this.tree.parent[chosen];
    }
    [this.first, this.span] = [chosen, size(chosen)];
  }

  zoom(factor, point) {
    const span = Math.min(this.span, this.count);
    const share = point
      ? point.x / this.surface.width
      : clamp((this.player.frame.item - this.first) / span, 0, 1);
    this.span = Math.max(span / factor ** 2, 4);
    this.first += share * (span - this.span);
    if (point) this.follows = false;
  }

  pan(right) {
    this.first -= right / this.pixels;
    this.follows = false;
  }

  xOf(item) {
    return (item - this.first) * this.pixels;
  }

  itemAt({ x, y }) {
    const level = this.rows?.findLastIndex((top) => top <= y) ?? -1;
    let item = Math.min(Math.floor(this.first + x / this.pixels), this.count - 1);
    if (level < 0 || item < 0) return -1;
    item = this.leafFrom(item);
    if (this.tree.level[item] < level) return -1;
    while (this.tree.level[item] > level) item = this.tree.parent[item];
    return item;
  }

  /** The first leaf at or below an item. */
  leafFrom(item) {
    const { count } = this;
    let leaf = item;
    while (leaf + 1 < Math.min(this.tree.end[leaf], count)) leaf++;
    return leaf;
  }

  /** One leaf for each pixel or so, with its ancestors; the work follows the screen, not the tree. */
  sample() {
    const { tree, count } = this;
    const [bars, latest] = [[], []];
    const stride = Math.max(1 / this.pixels, 1);
    for (let at = Math.floor(this.first); at < Math.min(this.first + this.span, count); at += stride) {
      const leaf = this.leafFrom(Math.floor(at));
      for (let item = leaf; item >= 0 && latest[tree.level[item]] !== item; item = tree.parent[item]) {
        latest[tree.level[item]] = item;
        // A bar begins where its first leaf's share of the row does, so that children fill their parent.
        let start = item;
        while (start > 0 && tree.parent[start] === start - 1) start--;
        const [left, right] = [this.xOf(start), this.xOf(Math.min(tree.end[item], count))];
        const x = right - left < 1 ? this.xOf(at) : Math.max(left, 0);
        bars.push({ item, leaf, x, width: Math.max(Math.min(right, this.surface.width) - x, 1) });
      }
    }
    this.bars = bars;
    this.layOutRows(latest.length);
  }

  /** Rows with bars wide enough for a label are tall, as far as there is room. */
  layOutRows(levels) {
    const { tree, surface } = this;
    const room = surface.height - AXIS_HEIGHT - 4;
    const isAncestor = ({ item }) => item < this.first && tree.end[item] >= this.first + this.span;
    const above = this.bars.filter((bar) => isAncestor(bar) && tree.isNode(bar.item)).length;
    const thin = Math.min(3, room / 5 / Math.max(above, 1));
    const free = room - above * thin;
    const tall = clamp(Math.floor((free - 3.2 * (levels - above)) / (TALL_ROW - 3.2)), 3, 8);
    const low = Math.min((free - tall * TALL_ROW) / Math.max(levels - above - tall, 1), 30);
    this.rows = [2];
    for (let level = 0; level < levels; level++) {
      const isAbove = level >= 3 && level < 3 + above;
      const isTall = level < 3 || level < tall + above;
      this.rows.push(this.rows[level] + (isAbove ? thin : Math.max(low, isTall ? TALL_ROW : 0)));
    }
  }

  rectangleOf({ item, x, width }) {
    const level = this.tree.level[item];
    const height = this.rows[level + 1] - this.rows[level];
    const isWide = width >= LEAST_BAR;
    return [x, this.rows[level], width - (isWide ? 0.8 : 0), height - (isWide && height > 4 ? 0.8 : 0)];
  }

  colourOf({ item, leaf, width }) {
    const outcome = this.tree.outcome(width < LEAST_BAR ? leaf : item, this.player.last);
    if (outcome?.kind === "cut") return outcome.rule.colour;
    if (outcome?.kind === "solution") return "best";
    return this.tree.level[item] === 2 ? "anchor" : this.tree.isNode(item) ? "branch" : "ghost";
  }

  drawBars() {
    const { surface, tree, player } = this;
    for (const bar of this.bars) {
      const [x, y, width, height] = this.rectangleOf(bar);
      const colour = this.colourOf(bar);
      surface.box(colour, x, y, width, height, colour === "branch" ? 0.3 : 1);
      if (height < 12 || width < 16) continue;
      const text = tree.isNode(bar.item)
        ? tree.decisions(bar.item, player.last).join(" ")
        : tree.title(bar.item, player.last);
      const full = tree.type[bar.item] === ITEM.anchor ? `anchor ${text}` : text;
      const nodes = tree.nodesUnder(bar.item, this.count);
      const choices = [nodes > 1 ? `${full}${full && " · "}${counted(nodes, "node")}` : full, full, text];
      const label = choices.find((choice) => surface.measure(choice, 10.5) + 4 < width) ?? "";
      const isPale = colour === "branch" || colour === "ghost";
      surface.text(label, x + width / 2, y + height / 2 + 0.5, {
        size: 10.5,
        colour: isPale ? "ink" : "paper",
      });
    }
    const y = surface.height - AXIS_HEIGHT / 2;
    const stop = Math.min(Math.ceil(this.first + this.span), this.count);
    const nodes = counted(tree.nodesBefore[stop] - tree.nodesBefore[Math.floor(this.first)], "node");
    surface.text(`${nodes} in view, in the order of the search →`, surface.width / 2, y, {
      colour: "muted",
      size: 10,
    });
  }

  frameWindow() {
    const { count } = this;
    const current = this.player.frame.item;
    if (this.span > count) this.span = Infinity;
    const span = Math.min(this.span, count);
    const hasMoved = current !== this.followed;
    if (this.follows && hasMoved && (current < this.first || current >= this.first + span))
      this.first = current - span / 8;
    this.followed = this.follows ? current : null;
    this.first = clamp(this.first, 0, count - span);
    this.pixels = this.surface.width / span;
  }

  draw() {
    const { surface, player, tree, picture } = this;
    const { canvas, context } = surface;
    this.frameWindow();
    const key = [
      this.first,
      this.span,
      player.last,
      canvas.width,
      canvas.height,
      surface.colour("ink"),
    ].join();
    if (key === this.pictureKey) context.drawImage(picture, 0, 0, surface.width, surface.height);
    else {
      this.sample();
      this.drawBars();
      Object.assign(picture, { width: canvas.width, height: canvas.height })
        .getContext("2d")
        .drawImage(canvas, 0, 0);
      this.pictureKey = key;
    }
    const reached = tree.countAt(player.grown);
    const now = clamp(this.xOf(reached), 0, surface.width);
    const floor = surface.height - AXIS_HEIGHT;
    surface.box("paper", now, 0, surface.width - now, floor, 0.42);
    this.drawPath(tree.path(player.frame.item));
    for (const item of tree.solutions.filter((found) => tree.outcome(found, player.grown))) {
      const y = this.rows[tree.level[item] + 1] ?? floor - 8;
      surface.glyph([{ ...nodeGlyph({ kind: "solution" })[0], stroke: "paper" }], this.xOf(item + 0.5), y, 7);
    }
  }

  drawPath(path) {
    const { surface, tree } = this;
    const onPath = new Set(path);
    const bars = this.bars.filter(
      ({ item, width }) => onPath.has(item) && tree.isNode(item) && width >= LEAST_BAR,
    );
    for (const bar of bars) surface.box("accent", ...this.rectangleOf(bar), 0.35);
    const x = this.xOf(path.at(-1) + 0.5);
    const row = Math.min(path.length - 1, this.rows.length - 2);
    const y = (this.rows[row] + this.rows[row + 1]) / 2;
    surface.lines({ stroke: "accent", width: 1.5 }, [[x, this.rows[Math.min(row, 3)], x, y]]);
    surface.glyph([{ shape: "circle", fill: "glow", stroke: "accent", width: 2 }], x, y, 5);
  }
}
