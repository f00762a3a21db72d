// What the subproblem panel shows at one step, whichever way it is drawn.
import { range } from "../shared/numbers.js";
import { ROLE } from "../run/replay.js";

export const VERTEX_GLYPHS = {
  anchor: [{ shape: "hexagon", fill: "anchor" }],
  fixed: [{ shape: "square", fill: "accent" }],
  candidate: [{ shape: "circle", fill: "paper", stroke: "ink" }],
  deleted: [{ shape: "circle", fill: "panel", stroke: "link", width: 1.1, dashed: true }],
  outside: [{ shape: "circle", fill: "ghost" }],
  best: [{ shape: "circle", fill: "best" }],
  pivot: [{ shape: "diamond", stroke: "pivot", width: 2.2 }],
  event: [{ shape: "circle", fill: "glow" }],
};
const ROLE_NAMES = Object.keys(ROLE);

/** The vertices on show and the view that suits them. A matrix sheds what was deleted above its node. */
function chooseView(frame) {
  const { run, anchor, node } = frame;
  if (run.n <= run.largestDrawing) return { view: "graph", vertices: range(0, run.n) };
  if (!anchor && run.n > run.largestMatrix) return { view: "profile", vertices: null };
  if (!anchor) return { view: "matrix", vertices: run.inPeelingOrder(range(0, run.n)) };
  const vertices =
    node !== null && anchor.members.length > run.largestDrawing ? anchor.survivors : anchor.members;
  if (vertices.length <= run.largestDrawing) return { view: "graph", vertices };
  const isShown = (vertex) => node === null || frame.isLive(vertex) || frame.deletedHere.has(vertex);
  return { view: "matrix", vertices: vertices.filter(isShown) };
}

/** The vertices that the event itself is about. */
function standingOut(frame) {
  const { run, event, step } = frame;
  if (event.kind === "incumbent") return frame.incumbent;
  if (event.kind === "member")
    return run.membersBetween(run.incumbent.step.findLast((at) => at < step) ?? -1, step);
  if (event.kind === "solution") return frame.anchor.members.filter((vertex) => frame.isLive(vertex));
  if (event.kind === "gather") return frame.anchor.far;
  return [event.vertex, event.other].filter((vertex) => vertex >= 0);
}

export class Scene {
  constructor(frame, isComplement) {
    const { run, event } = frame;
    Object.assign(this, { frame, run, isComplement }, chooseView(frame));
    this.lit = new Set(standingOut(frame));
    this.best = new Set(!frame.anchor || event.kind === "incumbent" ? frame.incumbent : []);
    /** The vertex whose edges the sentence counts. */
    this.focus = ["member", "gather"].includes(event.kind) || event.action === "unlink" ? -1 : event.vertex;
    this.removedEdge = event.action === "unlink" ? [event.vertex, event.other] : null;
    this.parts = frame.parts.map((part, index) => ({ ...part, colour: `series-${index % run.seriesCount}` }));
    this.partOf = new Map(this.parts.flatMap((part) => part.members.map((member) => [member, part])));
    /** Evidence that is no partition gives its vertices a value each. */
    const valued = frame.parts.length ? [] : frame.evidence.filter(({ vertex }) => vertex >= 0);
    this.values = new Map(valued.map(({ vertex, value }) => [vertex, value]));
    this.largestValue = Math.max(1, ...this.values.values());
  }

  roleOf(vertex) {
    const { frame } = this;
    if (this.best.has(vertex) && !frame.anchor) return "best";
    return frame.anchor?.ends.includes(vertex) ? "anchor" : ROLE_NAMES[frame.roles[vertex]];
  }

  /** The live vertices that are linked to this one, in the graph or in its complement. */
  linksOf(vertex) {
    const { frame } = this;
    const neighbours = frame.neighbours(vertex);
    if (!this.isComplement) return neighbours.filter((other) => frame.isLive(other));
    const adjacent = new Set(neighbours);
    this.live ??= this.vertices.filter((other) => frame.isLive(other));
    return this.live.filter((other) => other !== vertex && !adjacent.has(other));
  }

  describe(vertex) {
    const { frame, run } = this;
    const role = this.roleOf(vertex);
    const words = { best: "in the best answer so far", outside: "not in this subproblem" };
    if (!frame.anchor) Object.assign(words, { candidate: "still in the graph", deleted: "taken out" });
    const part = this.partOf.get(vertex);
    return [
      `vertex ${run.label(vertex)}`,
      (words[role] ?? role) + (vertex === frame.pivot ? ", pivot" : ""),
      this.vertices &&
        frame.isLive(vertex) &&
        `degree ${this.linksOf(vertex).length}${this.isComplement === run.isDbdd ? "" : " in the complement"}`,
      part && `in the part of ${run.label(part.owner)}`,
      this.values.has(vertex) && `value ${this.values.get(vertex)}`,
    ].filter(Boolean);
  }
}
