// A large whole graph as the profile of its peeling: each vertex's degree when it was peeled.
// The axis is logarithmic in the vertices left, because the dense end is where everything happens.
import { LONGEST_NAME, grouped, shortened } from "../shared/dom.js";
import { clamp } from "../shared/numbers.js";

const EDGES = { left: 36, right: 14, top: 26, bottom: 34 };

export class ProfileView {
  constructor(surface) {
    this.surface = surface;
  }

  get plotWidth() {
    return this.surface.width - EDGES.left - EDGES.right;
  }

  xOf(rank) {
    return EDGES.left + this.plotWidth * (1 - Math.log(this.run.n + 1 - rank) / Math.log(this.run.n + 1));
  }

  yOf(degree) {
    const { height } = this.surface;
    return height - EDGES.bottom - (degree / this.top) * (height - EDGES.top - EDGES.bottom);
  }

  rankAt(x) {
    const { n } = this.run;
    return Math.floor(n + 1 - (n + 1) ** (1 - (x - EDGES.left) / this.plotWidth) + 1e-6);
  }

  vertexAt({ x }) {
    return this.run.peel.vertex[this.rankAt(x)] ?? -1;
  }

  drawBars({ frame, best }) {
    const { surface } = this;
    const { vertex: order, value: degrees } = this.run.peel;
    for (let x = EDGES.left; x < EDGES.left + this.plotWidth; x++) {
      const first = this.rankAt(x);
      const stop = Math.min(Math.max(this.rankAt(x + 1), first + 1), order.length);
      let [degree, live] = [0, 0];
      for (let rank = first; rank < stop; rank++) {
        degree = Math.max(degree, degrees[rank]);
        if (frame.isLive(order[rank])) live++;
      }
      const bar = [x, this.yOf(degree) - 1, 1, this.yOf(0) - this.yOf(degree) + 1];
      surface.box("ghost", ...bar);
      if (live) surface.box("branch", ...bar, Math.max(live / (stop - first), 0.25) * 0.85);
    }
    for (const vertex of best) {
      const [left, right] = [this.xOf(this.run.rank[vertex]), this.xOf(this.run.rank[vertex] + 1)];
      surface.box("best", left, this.yOf(0) + 2, Math.max(right - left, 1) + 0.4, 5);
    }
  }

  drawAxes() {
    const { surface, run } = this;
    const style = { colour: "muted", size: 10 };
    for (let left = 1; left <= run.n; left *= run.n > 1e5 ? 100 : 10) {
      surface.text(grouped(left), this.xOf(run.n - left), this.yOf(0) + 14, style);
    }
    surface.text(
      "peeling order (vertices left) →",
      EDGES.left + this.plotWidth / 2,
      surface.height - 7,
      style,
    );
    surface.text("degree when peeled", 8, 11, { ...style, align: "left" });
    for (const degree of [0, this.highest]) {
      surface.text(grouped(degree), EDGES.left - 5, this.yOf(degree), { ...style, align: "right" });
    }
  }

  draw(scene) {
    const { surface } = this;
    const { run } = scene;
    if (run !== this.run) this.highest = run.peel.value.reduce((most, degree) => Math.max(most, degree), 1);
    this.run = run;
    const needed = scene.frame.p === null ? 0 : scene.frame.p - run.k;
    this.top = Math.max(this.highest, needed) * 1.1;
    this.drawBars(scene);
    this.drawAxes();
    if (needed > 0) {
      const y = this.yOf(needed);
      surface.lines({ stroke: "pivot", dashed: true, width: 1.3 }, [
        [EDGES.left, y, EDGES.left + this.plotWidth, y],
      ]);
      surface.text(`p − k = ${needed}`, EDGES.left + this.plotWidth, y - 9, {
        colour: "pivot",
        align: "right",
        halo: true,
      });
    }
    const named = [scene.frame.event.vertex, scene.frame.event.other].filter(
      (vertex) => run.rank[vertex] < run.n,
    );
    named.forEach((vertex, row) => {
      const [x, y] = [this.xOf(run.rank[vertex] + 0.5), this.yOf(run.peel.value[run.rank[vertex]])];
      surface.lines({ stroke: "ink" }, [[x, y, x, this.yOf(0)]]);
      surface.glyph([{ shape: "circle", fill: "glow", stroke: "ink", width: 1.2 }], x, y, 5);
      const name = shortened(run.label(vertex), LONGEST_NAME);
      const half = surface.measure(name, 11, 600) / 2 + 2;
      const above =
        Math.min(...named.map((each) => this.yOf(run.peel.value[run.rank[each]]))) - 14 - 13 * row;
      surface.text(name, clamp(x, half, surface.width - half), above, { weight: 600, halo: true });
    });
  }
}
