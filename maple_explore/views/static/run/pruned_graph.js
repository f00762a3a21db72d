// The graph under one pruning, with the step at which each vertex and edge leaves it.
import { lastBefore } from "../shared/numbers.js";

const FOREVER = 2 ** 31 - 1;

export class PrunedGraph {
  constructor(run, { vertexGone, edgeGone, tail, head }) {
    this.run = run;
    const lifetimes = (steps) => steps.map((step) => step || FOREVER);
    this.pruned = { vertexGone: lifetimes(vertexGone), edgeGone: lifetimes(edgeGone), sweep: -1 };
    this.swept = this.pruned;
    this.start = new Int32Array(run.n + 1);
    for (const ends of [tail, head]) for (const end of ends) this.start[end + 1]++;
    for (let vertex = 0; vertex < run.n; vertex++) this.start[vertex + 1] += this.start[vertex];
    this.heads = new Int32Array(2 * tail.length);
    this.edges = new Int32Array(2 * tail.length);
    const next = this.start.slice();
    const link = (from, to, edge) => {
      this.heads[next[from]] = to;
      this.edges[next[from]++] = edge;
    };
    tail.forEach((from, edge) => {
      link(from, head[edge], edge);
      link(head[edge], from, edge);
    });
  }

  /** All neighbours of a vertex, in rising order, whether or not they are still there. */
  row(vertex) {
    return this.heads.subarray(this.start[vertex], this.start[vertex + 1]);
  }

  edgeBetween(vertex, other) {
    const row = this.row(vertex);
    const at = lastBefore(row, other);
    return row[at] === other ? this.edges[this.start[vertex] + at] : -1;
  }

  /** The neighbours along the edges that pass a test. */
  neighbours(vertex, isPresent) {
    const found = [];
    for (let arc = this.start[vertex]; arc < this.start[vertex + 1]; arc++) {
      if (isPresent(this.edges[arc])) found.push(this.heads[arc]);
    }
    return found;
  }

  /** The lifetimes at a step. A finished anchor leaves the graph until the next sweep brings it back. */
  lifetimes(step) {
    const { sweeps, floors, finished } = this.run;
    const index = lastBefore(sweeps, step);
    const sweep = sweeps[index] ?? -1;
    if (sweep <= (floors[lastBefore(floors, step)] ?? -1)) return this.pruned;
    if (this.swept.sweep !== sweep) {
      const vertexGone = this.pruned.vertexGone.slice();
      const edgeGone = this.pruned.edgeGone.slice();
      const last = lastBefore(finished.stop, sweeps[index + 1] ?? FOREVER);
      for (let number = lastBefore(finished.stop, sweep) + 1; number <= last; number++) {
        const [vertex, other] = [finished.vertex[number], finished.other[number]];
        const [gone, at] = other >= 0 ? [edgeGone, this.edgeBetween(vertex, other)] : [vertexGone, vertex];
        if (at >= 0) gone[at] = Math.min(gone[at], finished.stop[number]);
      }
      this.swept = { vertexGone, edgeGone, sweep };
    }
    return this.swept;
  }
}
