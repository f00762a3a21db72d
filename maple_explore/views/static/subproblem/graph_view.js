// A small graph or subproblem as vertices and edges. A vertex keeps its place from step to step.
import { LONGEST_NAME, shortened } from "../shared/dom.js";
import { controlPoint } from "../shared/edges.js";
import { clamp } from "../shared/numbers.js";
import { VERTEX_GLYPHS } from "./scene.js";

const NAME_SIZE = 10.5;
const MOST_NAMES = 60;
const HUBS = 2; // the vertices of most edges are always named, as landmarks
const CLOSE_UP_SHARE = 0.85; // of the picture
const LEAST_EXTENT = 0.15; // of the network, that a close-up shows
const GONE = { stroke: "link", width: 1, alpha: 0.55, dashed: true };
const INK_OF_ROLE = {
  anchor: "paper",
  fixed: "paper",
  best: "paper",
  candidate: "ink",
  deleted: "muted",
  outside: "link",
};

function ringPlace(index, count) {
  const angle = (2 * Math.PI * index) / count;
  return [(1 + Math.sin(angle)) / 2, (1 - Math.cos(angle)) / 2];
}

/** The places of a network, enlarged until the chosen vertices fill the unit square. */
function closeUpOf(positions, chosen) {
  const ends = [0, 1].map((axis) => {
    const along = chosen.map((vertex) => positions[vertex][axis]);
    return [Math.min(...along), Math.max(...along)];
  });
  const extent = Math.max(...ends.map(([least, most]) => (most - least) / CLOSE_UP_SHARE), LEAST_EXTENT);
  return positions.map((point) =>
    ends.map(([least, most], axis) => 0.5 + (point[axis] - (least + most) / 2) / extent),
  );
}

function overlaps(one, other) {
  return (
    Math.abs(one.x - other.x) * 2 < one.width + other.width &&
    Math.abs(one.y - other.y) * 2 < one.height + other.height
  );
}

export class GraphView {
  constructor(surface) {
    Object.assign(this, { surface, marks: [] });
  }

  place({ run, vertices, isPlaced, classes, closeUp }) {
    const { surface } = this;
    const positions = closeUp.length ? closeUpOf(run.positions, closeUp) : run.positions;
    const names = vertices.map((vertex) => shortened(run.label(vertex), LONGEST_NAME));
    const widest = Math.max(0, ...names.map((name) => surface.measure(name, NAME_SIZE, 600)));
    const points = vertices.map((vertex, index) =>
      isPlaced ? positions[vertex] : ringPlace(index, vertices.length),
    );
    let nearest = 1;
    points.forEach(([x, y], index) => {
      for (let other = 0; other < index; other++)
        nearest = Math.min(nearest, (x - points[other][0]) ** 2 + (y - points[other][1]) ** 2);
    });
    const isNetwork = vertices.length > run.largestDrawing;
    const side = Math.min(surface.width, surface.height) - 40;
    this.radius = clamp(Math.sqrt(nearest) * side * 0.36, vertices.length > 100 ? 3 : 5, 15);
    this.namesFit = widest <= this.radius * 2 + 2 && this.radius >= 7;
    if (!this.namesFit) this.radius = Math.min(this.radius, isNetwork && !closeUp.length ? 5 : 9);
    const margin = this.radius + (this.namesFit ? 11 : 17) + (classes.length && !isPlaced ? 14 : 0);
    const roomX =
      surface.width -
      2 *
        Math.max(
          margin,
          this.namesFit ? 0 : Math.min(widest + this.radius + 4, surface.width / (isNetwork ? 14 : 6)),
        );
    const roomY = surface.height - 2 * margin;
    const [width, height] = [Math.min(roomX, roomY * 1.3), Math.min(roomY, roomX * 1.3)];
    this.marks = vertices.map((vertex, index) => ({
      vertex,
      name: names[index],
      x: surface.width / 2 + (points[index][0] - 0.5) * width,
      y: surface.height / 2 + (points[index][1] - 0.5) * height,
    }));
    this.markOf = new Map(this.marks.map((mark) => [mark.vertex, mark]));
    this.centres = isNetwork ? [] : this.marks.map(({ x, y }) => [x, y]);
    const layout = `${this.radius} ${this.centres}`;
    if (layout !== this.layout) Object.assign(this, { layout, routes: new Map() });
  }

  /** An edge's control point, which is kept for as long as the vertices stay in their places. */
  route(from, to) {
    const key = `${from.x} ${from.y} ${to.x} ${to.y}`;
    if (!this.routes.has(key))
      this.routes.set(key, controlPoint([from.x, from.y], [to.x, to.y], this.centres, this.radius));
    return this.routes.get(key);
  }

  vertexAt({ x, y }) {
    return this.marks.find((mark) => Math.hypot(mark.x - x, mark.y - y) <= this.radius + 2)?.vertex ?? -1;
  }

  drawEdges(style, pairs) {
    const ends = pairs
      .map((pair) => [Math.min(...pair), Math.max(...pair)].map((vertex) => this.markOf.get(vertex)))
      .filter(([a, b]) => a && b);
    this.surface.paint(style, (path) => {
      for (const [from, to] of ends) {
        path.moveTo(from.x, from.y);
        if (this.centres.length) path.quadraticCurveTo(...this.route(from, to), to.x, to.y);
        else path.lineTo(to.x, to.y);
      }
    });
  }

  drawLinks(scene) {
    const { frame, vertices, best, focus } = scene;
    const pairs = (tails, headsOf) =>
      tails.flatMap((tail) =>
        headsOf(tail)
          .filter((head) => head > tail)
          .map((head) => [tail, head]),
      );
    const original = (vertex) => [...frame.graph.row(vertex)];
    this.edges = pairs(
      vertices.filter((vertex) => frame.isLive(vertex)),
      (vertex) => scene.linksOf(vertex),
    );
    const alpha = clamp(9 / Math.sqrt(this.edges.length), 0.25, 1);
    if (!scene.isComplement && !frame.anchor)
      this.drawEdges({ stroke: "ghost", alpha: 0.55 }, pairs(vertices, original));
    this.drawEdges({ stroke: "link", width: 1.2, alpha }, this.edges);
    if (!scene.isComplement && !scene.run.isDbdd) {
      const inside = pairs([...best], (vertex) => original(vertex).filter((other) => best.has(other)));
      this.drawEdges(
        {
          stroke: "best",
          width: this.radius > 5 ? 1.8 : 1,
          alpha: clamp(7 / Math.sqrt(inside.length), 0.3, 1),
        },
        inside,
      );
    }
    if (focus >= 0) {
      const links = scene.linksOf(focus).map((other) => [focus, other]);
      const bold = { stroke: focus === frame.pivot ? "pivot" : "ink", width: links.length > 12 ? 1.1 : 2 };
      // The edges of a vertex that has just gone no longer count towards anyone's degree.
      this.drawEdges(frame.isLive(focus) ? bold : GONE, links);
    }
    for (const { owner, members, colour } of scene.parts) {
      this.drawEdges(
        { stroke: colour, width: 3, dashed: !scene.isComplement },
        members.map((member) => [owner, member]),
      );
    }
    for (const { members, colour } of scene.classes) {
      const missing = pairs(members, () => members);
      this.drawEdges(
        { stroke: colour, width: members.length > 5 ? 1.4 : 2.4, dashed: !scene.isComplement },
        missing,
      );
    }
    if (scene.removedEdge) this.drawEdges({ stroke: "pivot", width: 2.5, dashed: true }, [scene.removedEdge]);
  }

  /** An arrow from each vertex that a symmetry moves to its image. The event's own is the boldest. */
  drawImages({ images, frame }) {
    for (const [vertex, image] of images) {
      const [from, to] = [this.markOf.get(vertex), this.markOf.get(image)];
      if (!from || !to) continue;
      const isOwn = vertex === frame.event.vertex;
      const angle = Math.atan2(to.y - from.y, to.x - from.x);
      const back = (distance, turn = 0, { x, y } = to) => ({
        x: x - distance * Math.cos(angle + turn),
        y: y - distance * Math.sin(angle + turn),
      });
      const tip = back(this.radius + 5);
      const style = { stroke: "series-0", width: isOwn ? 3 : 1.4, alpha: isOwn ? 1 : 0.6 };
      this.surface.paint(style, (path) => {
        for (const { x, y } of [from, back(10, 0.4, tip), back(10, -0.4, tip)]) {
          path.moveTo(x, y);
          path.lineTo(tip.x, tip.y);
        }
      });
    }
  }

  /** A band of its colour joins the members of each class. */
  drawClassBands({ classes }) {
    for (const { members, colour } of classes) {
      const marks = members.map((member) => this.markOf.get(member));
      this.surface.paint({ stroke: colour, width: 2 * this.radius + 12, alpha: 0.25 }, (path) => {
        for (const { x, y } of marks) path.lineTo(x, y);
      });
    }
  }

  drawClassNames({ classes }) {
    const { surface } = this;
    for (const { members, name } of classes) {
      const { x, y } = this.markOf.get(members[members.length >> 1]);
      const outward = Math.atan2(y - surface.height / 2, x - surface.width / 2);
      const away = (this.radius + 15) * (this.namesFit ? 1 : -1);
      const across = clamp(x + away * Math.cos(outward), 12, surface.width - 12);
      const down = clamp(y + away * Math.sin(outward), 7, surface.height - 7);
      surface.text(name, across, down, { weight: 700, halo: true });
    }
  }

  draw(scene) {
    const { surface } = this;
    this.place(scene);
    this.drawClassBands(scene);
    this.drawLinks(scene);
    this.drawImages(scene);
    const { radius } = this;
    const ring = clamp(radius * 0.45, 3, 6);
    for (const { vertex, x, y } of this.marks) {
      if (scene.lit.has(vertex)) surface.glyph(VERTEX_GLYPHS.event, x, y, radius + ring + 1);
      if (scene.values.has(vertex)) {
        const width = ring * (0.3 + (0.7 * scene.values.get(vertex)) / scene.largestValue);
        surface.glyph([{ shape: "circle", fill: "series-0" }], x, y, radius + width);
      }
      if (scene.reach?.vertices.has(vertex) && !scene.lit.has(vertex))
        surface.glyph([{ shape: "circle", fill: "series-0" }], x, y, radius + ring - 0.5);
      const group = scene.groupOf.get(vertex);
      if (group && scene.frame.isLive(vertex))
        surface.glyph([{ shape: "circle", fill: group.colour }], x, y, radius + ring - 1);
    }
    for (const mark of this.marks) {
      const { vertex, name, x, y } = mark;
      const role = (mark.role = scene.roleOf(vertex));
      const isOutside = role === "outside";
      const glyph = isOutside && this.namesFit ? [{ shape: "circle", fill: "paper" }] : VERTEX_GLYPHS[role];
      surface.glyph(glyph, x, y, isOutside && !this.namesFit ? 3 : radius);
      if (vertex === scene.frame.pivot) surface.glyph(VERTEX_GLYPHS.pivot, x, y, radius * 1.25 + 2);
      if (scene.run.required.includes(vertex)) surface.glyph(VERTEX_GLYPHS.required, x, y, radius + 5);
      const size =
        radius > 12 && surface.measure(name, 13, 600) < 1.7 * radius
          ? 13
          : NAME_SIZE - (radius < 9 ? 1.5 : 0);
      if (this.namesFit)
        surface.text(name, x, y + 0.5, { colour: INK_OF_ROLE[role], size, weight: isOutside ? 400 : 600 });
    }
    if (!this.namesFit) this.drawNames(scene);
    this.drawClassNames(scene);
  }

  /** A box beside each vertex that has a free place for its name; earlier marks choose first. */
  placeNames(marks) {
    const { surface, radius } = this;
    const taken = marks.map(({ x, y }) => ({ x, y, width: 1.7 * radius, height: 1.7 * radius }));
    for (const mark of marks.slice(0, MOST_NAMES)) {
      const [width, height] = [surface.measure(mark.name, NAME_SIZE, 600) + 2, NAME_SIZE + 1];
      const outward = Math.atan2(mark.y - surface.height / 2, mark.x - surface.width / 2);
      const boxes = [0, 0.5, -0.5, 1, -1, 1.6, -1.6, 2.3, -2.3, Math.PI].map((turn) => {
        const [across, down] = [Math.cos(outward + turn), Math.sin(outward + turn)];
        const x = mark.x + across * (radius + 3) + clamp(across * 1.6, -1, 1) * (width / 2);
        const y = mark.y + down * (radius + 3) + clamp(down * 1.6, -1, 1) * (height / 2);
        return { mark, x: clamp(x, width / 2, surface.width - width / 2), y, width, height };
      });
      const isFree = (tried, others) => !others.some((other) => overlaps(tried, other));
      // A name that matters now may cover a vertex, but never another name.
      const box =
        boxes.find((tried) => isFree(tried, taken)) ??
        (mark.matters && boxes.find((tried) => isFree(tried, taken.slice(marks.length))));
      if (box) taken.push(box);
    }
    return taken.slice(marks.length);
  }

  /** Names keep their places, unless some find none: then those that matter now choose first. */
  drawNames({ lit, best, frame }) {
    const fame = (vertex) => frame.graph.row(vertex).length / frame.run.n;
    const isChosen = (vertex) => lit.has(vertex) || best.has(vertex) || frame.run.required.includes(vertex);
    const rank = ({ vertex }) =>
      (lit.has(vertex) ? 9 : isChosen(vertex) ? 5 : frame.roles[vertex]) + fame(vertex);
    const { width, height } = this.surface;
    const marks = this.marks.filter(({ x, y }) => x > 0 && x < width && y > 0 && y < height);
    let boxes = marks.length > MOST_NAMES ? [] : this.placeNames(marks);
    if (boxes.length < marks.length) {
      const hubs = [...marks].sort((one, other) => fame(other.vertex) - fame(one.vertex)).slice(0, HUBS);
      for (const mark of marks) mark.matters = isChosen(mark.vertex) || hubs.includes(mark);
      boxes = this.placeNames([...marks].sort((one, other) => rank(other) - rank(one)));
    }
    for (const { mark, x, y } of boxes) {
      const isLit = lit.has(mark.vertex);
      const colour = isLit || frame.isLive(mark.vertex) || mark.role === "best" ? "ink" : "muted";
      this.surface.text(mark.name, x, y, {
        colour,
        size: NAME_SIZE,
        weight: isLit || mark.role === "best" ? 600 : 400,
        halo: true,
      });
    }
  }
}
