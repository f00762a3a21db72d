// The stretch of the search that an icicle shows. It is measured as `Tree.place` is, so about in nodes.
import { clamp, lastBefore } from "../shared/numbers.js";

const LEAST_SPAN = 4;

export class IcicleWindow {
  constructor(surface, player) {
    Object.assign(this, { surface, player, follows: true });
    this.fit();
  }

  get tree() {
    return this.player.run.tree;
  }

  /** How many items may be seen. */
  get count() {
    return this.tree.countAt(this.player.last);
  }

  get total() {
    return this.tree.place[this.count];
  }

  /** The items that begin or lie in the window, as the first and the one after the last. */
  get items() {
    const stop = lastBefore(this.tree.place, this.first + this.span - 1e-6) + 1;
    return [this.itemOn(this.first), Math.min(stop, this.count)];
  }

  itemOn(place) {
    return clamp(lastBefore(this.tree.place, place), 0, this.count - 1);
  }

  sizeOf(item) {
    const { place, end } = this.tree;
    return place[Math.min(end[item], this.count)] - place[item];
  }

  xOf(place) {
    return (place - this.first) * this.pixels;
  }

  fit() {
    [this.first, this.span] = [0, Infinity];
  }

  follow(follows) {
    this.follows = follows;
  }

  /** Drills into an item, or back out to its parent if it already fills the view. */
  toggle(item) {
    const { tree } = this;
    const fills = (shown) => tree.place[shown] === this.first && this.sizeOf(shown) === this.span;
    let chosen = item;
    while (chosen > 0 && (this.sizeOf(chosen) === 1 || fills(chosen))) chosen = tree.parent[chosen];
    [this.first, this.span] = [tree.place[chosen], this.sizeOf(chosen)];
  }

  /** Fills the view with what a fold has turned into. */
  enter({ first, stop }) {
    const { tree } = this;
    this.first = tree.place[tree.itemAt(first)];
    this.span = Math.max(tree.place[tree.countAt(stop - 1)] - this.first, LEAST_SPAN);
  }

  /** Keeps the same nodes in view when an edition opens a fold, and perhaps closes others before it. */
  carryOver(old, opened) {
    const { tree } = this;
    if (opened) this.first += tree.place[tree.itemAt(opened.first)] - old.place[old.itemAt(opened.was)];
    this.followed = this.player.frame.item;
  }

  /** The fold that takes most of the view, if it takes at least this share; or -1. */
  widestFold(share) {
    const { tree, first } = this;
    const span = Math.min(this.span, this.total);
    let [widest, most] = [-1, share * span];
    for (let [item, stop] = this.items; item < stop; item++) {
      const seen = Math.min(tree.place[item + 1], first + span) - Math.max(tree.place[item], first);
      if (tree.isFold(item) && seen >= most) [widest, most] = [item, seen];
    }
    return widest;
  }

  zoom(factor, point) {
    const span = Math.min(this.span, this.total);
    const current = this.tree.place[this.player.frame.item];
    const share = point ? point.x / this.surface.width : clamp((current - this.first) / span, 0, 1);
    this.span = Math.max(span / factor ** 2, LEAST_SPAN);
    this.first += share * (span - this.span);
    if (point) this.follows = false;
  }

  pan(right) {
    this.first -= right / this.pixels;
    this.follows = false;
  }

  /** Brings the window within the tree and, if it follows, to the current item. */
  settle() {
    const { total } = this;
    const { item } = this.player.frame;
    if (this.span > total) this.span = Infinity;
    const span = Math.min(this.span, total);
    const [start, stop] = [this.tree.place[item], this.tree.place[item + 1]];
    if (this.follows && item !== this.followed && (stop <= this.first || start >= this.first + span))
      this.first = start - span / 8;
    this.followed = this.follows ? item : null;
    this.first = clamp(this.first, 0, total - span);
    this.pixels = this.surface.width / span;
  }
}
