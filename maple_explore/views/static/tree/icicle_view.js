// A tree of any size as an icicle: each item is a bar under its parent, as wide as its subtree.
// Left to right is the order of the search, so what is still to come lies right of the current item.
// What a fold hides hangs under its bar, as deep as it goes, in the colours of its cuts by their shares.
import { ITEM, ROOT_LEVEL } from "../run/tree.js";
import { counted, rounded } from "../shared/dom.js";
import { clamp } from "../shared/numbers.js";
import { IcicleColours } from "./icicle_colours.js";
import { IcicleWindow } from "./icicle_window.js";
import { nodeGlyph } from "./tree_view.js";

const TALL_ROW = 19;
const AXIS_HEIGHT = 16;
const LEAST_BAR = 3; // pixels; a narrower subtree is drawn as a streak in the colour of one of its cuts
const LEAST_SORTED_FOLD = 24; // pixels; a wider fold shows its rules side by side, and a narrower one mixed
const FOLD_FADES = [0.95, 0.7, 0.42, 0.18]; // ever fewer of a fold's nodes reach so deep
const GOLDEN = 0.618034; // its multiples spread evenly between 0 and 1

export class IcicleView extends IcicleWindow {
  constructor(surface, player) {
    super(surface, player);
    Object.assign(this, { bars: [], columns: [], shares: [], colours: new IcicleColours(player) });
    this.picture = document.createElement("canvas");
  }

  itemAt({ x, y }) {
    const { tree } = this;
    const level = this.rows?.findLastIndex((top) => top <= y) ?? -1;
    if (level < 0 || x < 0) return -1;
    let item = this.leafFrom(this.itemOn(this.first + x / this.pixels));
    if (tree.bottom(item) < level) return -1;
    while (tree.level[item] > level) item = tree.parent[item];
    return item;
  }

  /** The first leaf at or below an item. */
  leafFrom(item) {
    const { count, tree } = this;
    let leaf = item;
    while (leaf + 1 < Math.min(tree.end[leaf], count)) leaf++;
    return leaf;
  }

  /** The rule for one column of a fold, such that each rule gets its share of the columns. */
  ruleIn(fold, place) {
    const { tree } = this;
    const size = this.sizeOf(fold);
    const isWide = size * this.pixels >= LEAST_SORTED_FOLD;
    let mark = isWide ? (place - tree.place[fold]) / size : (this.columns.length * GOLDEN) % 1;
    const shares = tree.cutShares(fold, fold + 1);
    return (shares.find(([, share]) => (mark -= share) < 0) ?? shares.at(-1))?.[0];
  }

  /** One leaf for each pixel or so, with its ancestors; the work follows the screen, not the tree. */
  sample() {
    const { tree, count } = this;
    const latest = [];
    [this.bars, this.columns] = [[], []];
    const stride = Math.max(1 / this.pixels, 1);
    for (let at = Math.floor(this.first); at < Math.min(this.first + this.span, this.total); at += stride) {
      const leaf = this.leafFrom(this.itemOn(at));
      const column = { leaf, x: this.xOf(at), width: stride * this.pixels, bottom: tree.bottom(leaf) };
      if (tree.isFold(leaf)) column.rule = this.ruleIn(leaf, at);
      this.columns.push(column);
      for (let item = leaf; item >= 0 && latest[tree.level[item]] !== item; item = tree.parent[item]) {
        latest[tree.level[item]] = item;
        // A bar begins where its first leaf's share of the row does, so that children fill their parent.
        let start = item;
        while (start > 0 && tree.parent[start] === start - 1) start--;
        const [left, right] = [start, Math.min(tree.end[item], count)].map((end) =>
          this.xOf(tree.place[end]),
        );
        const x = right - left < 1 ? column.x : Math.max(left, 0);
        this.bars.push({ item, column, x, width: Math.max(Math.min(right, this.surface.width) - x, 1) });
      }
    }
    this.colours.scaleTo(this.columns);
    this.layOutRows(Math.max(...this.columns.map(({ bottom }) => bottom)) + 1);
    this.shares = tree.cutShares(...this.items);
  }

  /** Rows with bars wide enough for a label are tall, as far as there is room. */
  layOutRows(levels) {
    const { tree, surface } = this;
    const room = surface.height - AXIS_HEIGHT - 4;
    const isAncestor = ({ item }) =>
      tree.place[item + 1] <= this.first && tree.place[tree.end[item]] >= this.first + this.span;
    const above = this.bars.filter((bar) => isAncestor(bar) && tree.isNode(bar.item)).length;
    this.above = above;
    const thin = Math.min(3, room / 5 / Math.max(above, 1));
    const free = room - above * thin;
    const tall = clamp(Math.floor((free - 3.2 * (levels - above)) / (TALL_ROW - 3.2)), ROOT_LEVEL, 8);
    const low = Math.min((free - tall * TALL_ROW) / Math.max(levels - above - tall, 1), 30);
    this.rows = [2];
    for (let level = 0; level < levels; level++) {
      const isAbove = level >= ROOT_LEVEL && level < ROOT_LEVEL + above;
      const isTall = level < ROOT_LEVEL || level < tall + above;
      this.rows.push(this.rows[level] + (isAbove ? thin : Math.max(low, isTall ? TALL_ROW : 0)));
    }
  }

  rectangleOf({ item, x, width }) {
    const level = this.tree.level[item];
    const height = this.rows[level + 1] - this.rows[level];
    const isWide = width >= LEAST_BAR;
    return [x, this.rows[level], width - (isWide ? 0.8 : 0), height - (isWide && height > 4 ? 0.8 : 0)];
  }

  colourOf({ item, column, width }) {
    const { tree } = this;
    const isLeaf = item === column.leaf && !tree.isFold(item);
    const own = width < LEAST_BAR || isLeaf ? this.colours.ofColumn(column) : null;
    return own ?? (tree.level[item] === 2 ? "anchor" : tree.isNode(item) ? "branch" : "ghost");
  }

  drawFolds() {
    const { surface, tree, rows } = this;
    for (const column of this.columns.filter(({ leaf }) => tree.isFold(leaf))) {
      const top = rows[tree.level[column.leaf] + 1];
      const height = (rows[column.bottom + 1] - top) / FOLD_FADES.length;
      const colour = this.colours.ofColumn(column) ?? "ghost";
      FOLD_FADES.forEach((alpha, at) =>
        surface.box(colour, column.x, top + at * height, column.width, height, alpha),
      );
    }
  }

  drawLabel({ item }, [x, y, width, height], colour) {
    const { surface, tree, player } = this;
    const text = tree.isNode(item)
      ? tree.decisions(item, player.last).join(" ")
      : tree.title(item, player.last);
    const full = tree.type[item] === ITEM.anchor ? `anchor ${text}` : text;
    const nodes = tree.nodesUnder(item, this.count);
    const sizes = nodes > 1 ? [counted(nodes, "node"), rounded(nodes)] : [];
    const choices = [...sizes.map((size) => `${full}${full && " · "}${size}`), full, text];
    const label = choices.find((choice) => surface.measure(choice, 10.5) + 4 < width) ?? "";
    const isPale = ["branch", "ghost", "depth-0", "depth-1"].includes(colour);
    surface.text(label, x + width / 2, y + height / 2 + 0.5, {
      size: 10.5,
      colour: isPale ? "ink" : "paper",
    });
  }

  drawBars() {
    const { surface, tree } = this;
    for (const bar of this.bars) {
      const [rectangle, colour] = [this.rectangleOf(bar), this.colourOf(bar)];
      surface.box(colour, ...rectangle, colour === "branch" ? 0.3 : 1);
      if (rectangle[2] >= 16 && rectangle[3] >= 12) this.drawLabel(bar, rectangle, colour);
    }
    const nodesTo = (place, item = this.itemOn(place)) =>
      Math.min(tree.nodesBefore[item] + place - tree.place[item], tree.nodesBefore[item + 1]);
    const nodes = nodesTo(Math.ceil(this.first + this.span)) - nodesTo(Math.floor(this.first));
    this.caption = `${counted(nodes, "node")} in view, in the order of the search`;
    surface.text(`${this.caption} →`, surface.width / 2, surface.height - AXIS_HEIGHT / 2, {
      colour: "muted",
      size: 10,
    });
  }

  /** Once drilled in, the rows that enclose the window mark where it lies in them. */
  drawWhereabouts() {
    const { surface, tree, rows, above } = this;
    for (const { item } of this.bars.filter((bar) => tree.level[bar.item] < ROOT_LEVEL)) {
      const [size, start] = [this.sizeOf(item), this.first - tree.place[item]];
      if (start < 0 || start + this.span > size || this.span === size) continue;
      const width = Math.max((this.span / size) * surface.width, 5);
      const x = Math.min((start / size) * surface.width, surface.width - width);
      const y = rows[tree.level[item] + 1] - 5;
      surface.box("paper", x - 1, y - 1, width + 2, 5);
      surface.box("ink", x, y, width, 4);
    }
    const [top, bottom] = [rows[ROOT_LEVEL], rows[ROOT_LEVEL + above]];
    const style = { size: 10.5, colour: "ink" };
    if (bottom - top >= 12)
      surface.text(`${counted(above, "level")} above`, surface.width / 2, (top + bottom) / 2, style);
  }

  draw() {
    const { surface, player, tree, picture, colours } = this;
    const { canvas, context } = surface;
    this.settle();
    const view = [this.first, this.span, player.last, player.run.source.edition, canvas.width, canvas.height];
    const key = [...view, surface.colour("ink"), colours.by, colours.singled?.id].join();
    if (key === this.pictureKey) context.drawImage(picture, 0, 0, surface.width, surface.height);
    else {
      this.sample();
      this.drawFolds();
      this.drawBars();
      this.drawWhereabouts();
      Object.assign(picture, { width: canvas.width, height: canvas.height })
        .getContext("2d")
        .drawImage(canvas, 0, 0);
      this.pictureKey = key;
    }
    const now = clamp(this.xOf(tree.place[tree.countAt(player.grown)]), 0, surface.width);
    const floor = surface.height - AXIS_HEIGHT;
    surface.box("paper", now, 0, surface.width - now, floor, 0.25);
    this.drawPath(tree.path(player.frame.item));
    const star = [{ ...nodeGlyph({ kind: "solution" })[0], stroke: "paper" }];
    for (const item of tree.solutions.filter((found) => tree.outcome(found, player.grown)))
      surface.glyph(star, this.xOf(tree.place[item] + 0.5), this.rows[tree.level[item] + 1] ?? floor - 8, 7);
  }

  drawPath(path) {
    const { surface, tree } = this;
    const onPath = new Set(path);
    const bars = this.bars.filter(
      ({ item, width }) => onPath.has(item) && tree.isNode(item) && width >= LEAST_BAR,
    );
    for (const bar of bars) surface.box("accent", ...this.rectangleOf(bar), 0.2);
    const x = this.xOf(tree.place[path.at(-1)] + 0.5);
    const row = Math.min(path.length - 1, this.rows.length - 2);
    const y = (this.rows[row] + this.rows[row + 1]) / 2;
    surface.lines({ stroke: "accent", width: 1.5 }, [[x, this.rows[Math.min(row, ROOT_LEVEL)], x, y]]);
    surface.glyph([{ shape: "circle", fill: "glow", stroke: "accent", width: 2 }], x, y, 5);
  }
}
