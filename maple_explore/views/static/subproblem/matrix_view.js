// A larger subproblem as an adjacency matrix: the anchor, its neighbours, then the two-hop vertices,
// each in peeling order. Beside each row and above each column, a strip gives the vertex's role,
// by its colour and its thickness. Colour classes are gathered into blocks on the diagonal.
import { shortened } from "../shared/dom.js";

const STRIP = 7;
const NAME_SIZE = 9.5;
const VALUE_ROOM = 22;
const MOST_CELLS = 300; // along one side; with more vertices, a cell shows the density of several
const ROLE_COLOURS = {
  anchor: "anchor",
  fixed: "accent",
  candidate: "branch",
  deleted: "ghost",
  outside: "panel",
  best: "best",
};
const ROLE_SHARES = { candidate: 0.5, deleted: 0.2 };

function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

export class MatrixView {
  constructor(surface) {
    Object.assign(this, { surface, marks: [], cells: document.createElement("canvas") });
  }

  vertexAt({ x, y }) {
    const along = y < this.top ? x - this.left : y - this.top;
    return x > this.left + this.side ? -1 : (this.marks[Math.floor(along / this.cell)]?.vertex ?? -1);
  }

  /** For each cell, how many pairs of live vertices it holds and how many of those are adjacent. */
  countPairs({ frame, vertices }, size) {
    const binOf = new Int32Array(frame.run.n).fill(-1);
    const live = new Float32Array(size);
    vertices.forEach((vertex, index) => {
      if (frame.isLive(vertex)) live[(binOf[vertex] = Math.floor((index * size) / vertices.length))]++;
    });
    const adjacent = new Float32Array(size * size);
    const { start, heads, edges } = frame.graph;
    for (const vertex of vertices.filter((each) => binOf[each] >= 0)) {
      for (let arc = start[vertex]; arc < start[vertex + 1]; arc++) {
        const column = binOf[heads[arc]];
        if (column >= 0 && frame.hasEdge(edges[arc])) adjacent[binOf[vertex] * size + column]++;
      }
    }
    return { live, adjacent };
  }

  drawCells(scene) {
    const { surface, marks } = this;
    const size = Math.min(marks.length, MOST_CELLS);
    const { live, adjacent } = this.countPairs(scene, size);
    const image = new ImageData(size, size);
    const [plain, fixed, best, dead] = ["branch", "accent", "best", "panel"].map((name) =>
      channels(surface.colour(name)),
    );
    const roles = Array.from(live, (_, bin) => marks[Math.ceil((bin * marks.length) / size)].role);
    const isFixed = roles.map((role) => role === "fixed" || role === "anchor");
    for (let row = 0, at = 0; row < size; row++) {
      for (let column = 0; column < size; column++, at++) {
        const pairs = live[row] * (live[column] - (row === column ? 1 : 0));
        const share = scene.isComplement ? 1 - adjacent[at] / pairs : adjacent[at] / pairs;
        let colour = isFixed[row] || isFixed[column] ? fixed : plain;
        if (roles[row] === "best" && roles[column] === "best") colour = best;
        image.data.set(pairs ? colour : dead, 4 * at);
        image.data[4 * at + 3] = pairs ? 235 * Math.sqrt(share) : 255;
      }
    }
    Object.assign(this.cells, { width: size, height: size }).getContext("2d").putImageData(image, 0, 0);
    surface.context.imageSmoothingEnabled = this.cell < 1.5;
    surface.context.drawImage(this.cells, this.left, this.top, this.side, this.side);
  }

  drawGrid() {
    const { left, top, side, cell } = this;
    const lines = this.marks.flatMap((_, index) => [
      [left, top + index * cell, left + side, top + index * cell],
      [left + index * cell, top, left + index * cell, top + side],
    ]);
    this.surface.lines({ stroke: "border", width: 0.6 }, lines);
  }

  /** Colours one vertex's place in both strips; `lane` counts outward from the matrix. */
  drawStrip(index, colour, lane, share = 1) {
    const thickness = STRIP * share;
    const [along, away] = [index * this.cell, lane * (STRIP + 1) + thickness + 2];
    const length = Math.max(this.cell, lane ? 2 : 0.5) + 0.3;
    this.surface.box(colour, this.left - away, this.top + along, thickness, length);
    this.surface.box(colour, this.left + along, this.top - away, length, thickness);
  }

  drawPair(row, column, colour, grown = 0) {
    const size = Math.max(this.cell, 2) + 2 * grown;
    for (const [across, down] of [
      [row, column],
      [column, row],
    ]) {
      this.surface.box(
        colour,
        this.left + across * this.cell - grown,
        this.top + down * this.cell - grown,
        size,
        size,
      );
    }
  }

  draw(scene) {
    const { surface } = this;
    const { vertices, frame } = scene;
    this.marks = vertices.map((vertex) => ({ vertex, role: scene.roleOf(vertex) }));
    const edge = 2 * STRIP + 6;
    const names = vertices.map((vertex) => shortened(scene.run.label(vertex), 11));
    const longest = names.reduce((one, other) => (other.length > one.length ? other : one), "");
    const before = surface.measure(longest, NAME_SIZE, 600) + edge + 6;
    this.side = Math.max(Math.min(surface.width - before - VALUE_ROOM, surface.height - edge - 8), 10);
    this.left = (surface.width - this.side + before - VALUE_ROOM) / 2;
    this.top = (surface.height - this.side + edge) / 2;
    this.cell = this.side / vertices.length;
    const indexOf = new Map(vertices.map((vertex, index) => [vertex, index]));
    const shown = (some) =>
      [...some].filter((vertex) => indexOf.has(vertex)).map((vertex) => indexOf.get(vertex));
    this.drawCells(scene);
    if (this.cell >= 7) this.drawGrid();
    surface.paint({ stroke: "border" }, (path) => path.rect(this.left, this.top, this.side, this.side));
    this.marks.forEach(({ role }, index) =>
      this.drawStrip(index, ROLE_COLOURS[role], 0, ROLE_SHARES[role] ?? 1),
    );
    for (const index of shown(scene.run.required)) this.drawStrip(index, "anchor", 1);
    for (const index of shown(scene.reach?.vertices ?? [])) this.drawStrip(index, "series-0", 1);
    const lit = shown(scene.lit);
    for (const index of lit) {
      this.drawStrip(index, "glow", 1);
      if (lit.length > 2) continue;
      const thickness = Math.max(this.cell, 2);
      surface.box("lit", this.left, this.top + index * this.cell, this.side, thickness, 0.8);
      surface.box("lit", this.left + index * this.cell, this.top, thickness, this.side, 0.8);
    }
    for (const focus of shown([scene.focus])) {
      const colour = scene.focus === frame.pivot ? "pivot" : "ink";
      for (const other of shown(scene.linksOf(scene.focus))) this.drawPair(focus, other, colour);
    }
    for (const { owner, members, colour } of scene.parts) {
      for (const member of shown(members)) {
        this.drawStrip(member, colour, 1);
        this.drawPair(indexOf.get(owner), member, colour, 0.5);
      }
    }
    for (const group of scene.classes) this.drawClass(group, indexOf.get(group.members[0]));
    for (const pivot of shown([frame.pivot])) this.drawStrip(pivot, "pivot", 1);
    if (scene.removedEdge) this.drawPair(...shown(scene.removedEdge), "pivot", 1.5);
    this.drawValues(scene, indexOf);
    this.drawNames(
      scene,
      names,
      shown([...scene.lit, ...scene.run.required, ...scene.parts.map(({ owner }) => owner), ...vertices]),
    );
  }

  /** Its members all miss each other, so its block is full in the complement and empty in the graph. */
  drawClass({ members, colour, name }, first) {
    const { surface } = this;
    const [along, side] = [first * this.cell, members.length * this.cell];
    const [x, y] = [this.left + along, this.top + along];
    surface.box("paper", x, y, side, side, 0.6);
    surface.box(colour, x, y, side, side, 0.6);
    surface.paint({ stroke: colour, width: 2 }, (path) => path.rect(x, y, side, side));
    members.forEach((_, at) => this.drawStrip(first + at, colour, 1));
    if (side >= 9)
      surface.text(name, x + side + 3, y + 4, { size: 10, weight: 700, align: "left", halo: true });
  }

  /** A bar for each value of the evidence, beside its row. */
  drawValues({ values, largestValue }, indexOf) {
    for (const [vertex, value] of values) {
      const [y, length] = [
        this.top + indexOf.get(vertex) * this.cell,
        (VALUE_ROOM - 6) * (value / largestValue),
      ];
      this.surface.box(
        "series-0",
        this.left + this.side + 2,
        y,
        Math.max(length, 1),
        Math.max(this.cell - 1, 1.5),
      );
    }
  }

  /** As many names as fit, the event's first. */
  drawNames({ lit, vertices }, names, indices) {
    const taken = [];
    for (const index of indices) {
      const y = this.top + (index + 0.5) * this.cell;
      if (taken.some((other) => Math.abs(other - y) < NAME_SIZE + 1)) continue;
      taken.push(y);
      const emphasis = lit.has(vertices[index]) ? { weight: 600 } : { colour: "muted" };
      this.surface.text(names[index], this.left - 2 * STRIP - 6, y, {
        align: "right",
        size: NAME_SIZE,
        ...emphasis,
      });
    }
  }
}
