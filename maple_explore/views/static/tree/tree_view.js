// The search tree as nodes and edges, with a camera that glides.
import { clamp } from "../shared/numbers.js";
import { ITEM } from "../run/tree.js";
import {
  CAPTION_SIZE,
  LABEL_SIZE,
  LINE_HEIGHT,
  NODE_RADIUS,
  NUMBER_GAP,
  NUMBER_SIZE,
  layOutTree,
} from "./tree_layout.js";

const OPEN_ITEMS = 120; // a larger tree opens only along the current path
const READABLE = 0.68; // the least scale that the camera chooses by itself
const LEAST_LABELLED = 0.45;
const MARGIN = 10;
const FASTEST_GLIDE = 10; // events a second

export function nodeGlyph(outcome, isSubset) {
  const shape = isSubset ? "diamond" : "circle";
  if (!outcome) return [{ shape, fill: "paper", stroke: "branch" }];
  if (outcome.kind === "branch") return [{ shape, fill: "branch" }];
  if (outcome.kind === "solution") return [{ shape: "star", fill: "best" }];
  return [
    { shape: isSubset ? "diamond" : "square", fill: outcome.rule.colour },
    { shape: "cross", stroke: "paper" },
  ];
}

const CURRENT_GLYPH = [{ shape: "circle", fill: "lit", stroke: "glow", width: 2.5 }];
export const COLLAPSED_GLYPH = [{ shape: "triangle", fill: "wash", stroke: "branch" }];

export class TreeView {
  constructor(surface, player) {
    Object.assign(this, { surface, player, marks: [], places: new Map() });
    Object.assign(this, { opened: new Map(), follows: true, chosenScale: null, camera: null, goal: null });
  }

  get tree() {
    return this.player.run.tree;
  }

  /** Items are counted anew in each edition, but those before a fold that has just been opened stay. */
  carryOver(old, opened) {
    const last = opened && opened.was === opened.first ? old.itemAt(opened.was) : -1;
    const before = (map) => new Map([...map].filter(([item]) => item <= last));
    Object.assign(this, {
      opened: before(this.opened),
      places: before(this.places),
      marks: [],
      layoutKey: null,
    });
    if (!opened) this.camera = null;
  }

  /** Shows the children of what was a fold. */
  enter({ first }) {
    this.opened.set(this.tree.itemAt(first), true);
    this.layoutKey = null;
  }

  layOut() {
    const { tree, player, surface, opened } = this;
    const [count, current] = [tree.countAt(player.last), player.frame.item];
    const key = `${player.last} ${current}`;
    if (key === this.layoutKey) return;
    const isOpen = (item) =>
      opened.get(item) ??
      (count <= OPEN_ITEMS ||
        (item <= current && current < tree.end[item]) ||
        item === 0 ||
        (current === 0 && item === 1));
    Object.assign(this, layOutTree({ tree, count, current, lastStep: player.last, surface, isOpen }));
    this.layoutKey = key;
  }

  /** Collapses or expands an item; for a leaf, its parent. */
  toggle(item) {
    this.layOut();
    const mark = this.marks.find((shown) => shown.item === item) ?? this.currentMark();
    const chosen = mark.isCollapsed || mark.children.length ? mark : mark.parent;
    if (chosen) this.opened.set(chosen.item, chosen.isCollapsed);
    this.layoutKey = null;
  }

  isOnPath({ item, isRest }) {
    return !isRest && item <= this.player.frame.item && this.player.frame.item < this.tree.end[item];
  }

  currentMark() {
    return this.marks.findLast((mark) => this.isOnPath(mark));
  }

  fittingScale() {
    const { box, surface } = this;
    const across = (surface.width - 2 * MARGIN) / (box.right - box.left);
    return Math.min(across, (surface.height - 2 * MARGIN) / (box.bottom - box.top), 1.35);
  }

  /** The camera nearest to the present one that has a mark well in view and wastes no room. */
  cameraOn(mark, scale) {
    const { box, surface } = this;
    const centre = (least, most, size, focus, now) => {
      const half = (size / 2 - MARGIN) / scale;
      if (most - least <= 2 * half + 1e-6) return (least + most) / 2;
      return clamp(clamp(now ?? focus, focus - half * 0.45, focus + half * 0.45), least + half, most - half);
    };
    const x = centre(box.left, box.right, surface.width, mark.x, this.goal?.x);
    return { x, y: centre(box.top, box.bottom, surface.height, mark.y, this.goal?.y), scale };
  }

  fit() {
    this.layOut();
    this.chosenScale = "fit";
    this.goal = this.cameraOn(this.currentMark(), this.fittingScale());
  }

  follow(follows) {
    this.follows = follows;
    if (follows) this.chosenScale = null;
  }

  zoom(factor, point) {
    const scale = (this.chosenScale = clamp(this.goal.scale * factor, Math.min(this.fittingScale(), 0.3), 4));
    if (point) {
      this.camera ??= this.goal;
      const pivot = this.toWorld(point);
      const kept = this.camera.scale / scale;
      this.camera = {
        x: pivot.x + (this.camera.x - pivot.x) * kept,
        y: pivot.y + (this.camera.y - pivot.y) * kept,
        scale,
      };
      this.follows = false;
    }
    this.goal = point ? { ...this.camera } : { ...this.goal, scale };
  }

  pan(right, down) {
    this.camera ??= this.goal;
    const { x, y, scale } = this.camera;
    this.camera = { x: x - right / scale, y: y - down / scale, scale };
    this.goal = { ...this.camera };
    this.follows = false;
  }

  toWorld({ x, y }) {
    const { camera, surface } = this;
    return {
      x: camera.x + (x - surface.width / 2) / camera.scale,
      y: camera.y + (y - surface.height / 2) / camera.scale,
    };
  }

  itemAt(point) {
    if (!this.camera) return -1;
    const { x, y } = this.toWorld(point);
    const reach = Math.max(NODE_RADIUS + 4, 5 / this.camera.scale);
    const isHit = ({ place, pillWidth }) =>
      Math.abs(place.x - x) <= Math.max(reach, pillWidth / 2) && Math.abs(place.y - y) <= reach;
    return this.marks.find(isHit)?.item ?? -1;
  }

  /** Moves the camera and the marks a little toward their goals, and says whether any has further to go. */
  glide() {
    const { player } = this;
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const share = isCalm || !this.camera || (player.isPlaying && player.speed > FASTEST_GLIDE) ? 1 : 0.3;
    let isMoving = false;
    const approach = (now, goal, close = 0.3) => {
      if (share === 1 || Math.abs(goal - now) < close) return goal;
      isMoving = true;
      return now + (goal - now) * share;
    };
    const moved = (now, goal) => ({ x: approach(now.x, goal.x), y: approach(now.y, goal.y) });
    const camera = this.camera ?? this.goal;
    this.camera = { ...moved(camera, this.goal), scale: approach(camera.scale, this.goal.scale, 0.002) };
    for (const mark of this.marks)
      mark.place = moved(this.places.get(mark.key) ?? mark.parent?.place ?? mark, mark);
    this.places = new Map(this.marks.map((mark) => [mark.key, mark.place]));
    return isMoving;
  }

  draw() {
    const { surface, player, tree } = this;
    this.layOut();
    const current = this.currentMark();
    if (this.follows) {
      const fitting = this.fittingScale();
      const own = fitting >= READABLE ? fitting : 0.9;
      this.goal = this.cameraOn(current, this.chosenScale === "fit" ? fitting : (this.chosenScale ?? own));
    }
    this.isMoving = this.glide();
    if (this.isMoving) surface.stage.redraw();
    const { x, y, scale } = this.camera;
    surface.context.translate(surface.width / 2, surface.height / 2);
    surface.context.scale(scale, scale);
    surface.context.translate(-x, -y);
    for (const mark of this.marks) mark.isReached = tree.step[mark.item] <= player.grown;
    this.drawEdges(
      this.marks.filter((mark) => !mark.isReached),
      { stroke: "ghost", width: 1.1 },
    );
    this.drawEdges(
      this.marks.filter((mark) => mark.isReached),
      { stroke: "link", width: 1.2 },
    );
    this.drawEdges(
      this.marks.filter((mark) => this.isOnPath(mark)),
      { stroke: "accent", width: 2.8 },
    );
    const isInView = ({ place, width }) =>
      Math.abs(place.x - x) < surface.width / 2 / scale + width + 60 &&
      Math.abs(place.y - y) < surface.height / 2 / scale + 50;
    for (const mark of this.marks.filter(isInView))
      this.drawMark(mark, mark === current, scale >= LEAST_LABELLED);
  }

  drawEdges(marks, style) {
    this.surface.paint({ ...style, width: style.width / Math.min(this.camera.scale * 1.5, 1) }, (path) => {
      for (const { parent, place, lines } of marks.filter((mark) => mark.parent)) {
        const [from, to] = [
          parent.place.y + NODE_RADIUS - 2,
          place.y - NODE_RADIUS - lines.length * LINE_HEIGHT - 2,
        ];
        path.moveTo(parent.place.x, from);
        path.bezierCurveTo(parent.place.x, (from + 2 * to) / 3, place.x, (2 * from + to) / 3, place.x, to);
        path.lineTo(place.x, place.y);
      }
    });
  }

  drawMark(mark, isCurrent, isLabelled) {
    const { surface, tree } = this;
    const { item, place, isReached } = mark;
    const outcome = mark.isRest ? null : tree.outcome(item, this.player.grown);
    const isSubset = tree.type[item] === ITEM.subset;
    if (mark.pill) this.drawPill(mark, outcome, isCurrent, isLabelled);
    else if (isReached) {
      if (isCurrent) surface.glyph(CURRENT_GLYPH, place.x, place.y, NODE_RADIUS + 3.5);
      surface.glyph(
        mark.isCollapsed ? COLLAPSED_GLYPH : nodeGlyph(outcome, isSubset),
        place.x,
        place.y,
        NODE_RADIUS,
      );
    } else {
      const shape = mark.isCollapsed ? "triangle" : isSubset ? "diamond" : "circle";
      surface.glyph([{ shape, fill: "paper", stroke: "ghost" }], place.x, place.y, NODE_RADIUS - 2.5);
    }
    if (!isLabelled) return;
    if (mark.number) {
      const style = { colour: isCurrent ? "ink" : "muted", size: NUMBER_SIZE, align: "right", halo: true };
      surface.text(mark.number, place.x - NUMBER_GAP, place.y + 0.5, style);
    }
    if (mark.caption && (mark.isCollapsed || outcome)) {
      const colour = outcome?.kind === "solution" ? "best" : "muted";
      surface.text(mark.caption, place.x, place.y + NODE_RADIUS + 11, {
        colour,
        size: CAPTION_SIZE,
        halo: true,
      });
    }
    if (!isReached || !mark.lines.length) return;
    const top = place.y - NODE_RADIUS - 4 - mark.lines.length * LINE_HEIGHT;
    surface.box("paper", place.x - 3, top, 6, mark.lines.length * LINE_HEIGHT);
    const style = this.isOnPath(mark) ? { colour: "accent", weight: 600 } : {};
    mark.lines.forEach((line, row) =>
      surface.text(line, place.x, top + (row + 0.5) * LINE_HEIGHT, {
        ...style,
        size: LABEL_SIZE,
        halo: true,
      }),
    );
  }

  drawPill({ item, place, pill, pillWidth, isReached, isRest, isCollapsed }, outcome, isCurrent, isLabelled) {
    const { surface, tree } = this;
    const outline = (grown) => (path) =>
      path.roundRect(
        place.x - pillWidth / 2 - grown,
        place.y - 9 - grown,
        pillWidth + 2 * grown,
        18 + 2 * grown,
        7 + grown,
      );
    const isAnchor = tree.level[item] === 2 && !isRest;
    let style = { fill: "panel", stroke: "link", colour: "ink" };
    if (!isReached) style = { fill: "paper", stroke: "ghost", colour: "link" };
    else if (isAnchor && outcome) style = { fill: "paper", stroke: outcome.rule.colour, colour: "muted" };
    else if (isAnchor) style = { fill: "anchor", colour: "paper" };
    if (isCurrent) surface.paint({ fill: "glow" }, outline(4));
    surface.paint({ ...style, width: 1.3, dashed: isRest }, outline(0));
    if (isLabelled)
      surface.text(pill, place.x, place.y + 0.5, { colour: style.colour, size: LABEL_SIZE, weight: 600 });
    if (outcome && !isCollapsed) surface.glyph(nodeGlyph(outcome, false), place.x, place.y + 15, 5.5);
  }
}
