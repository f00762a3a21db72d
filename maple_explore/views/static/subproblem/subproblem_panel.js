// The current subproblem, or the whole graph between anchors, with the arithmetic of a bound.
import {
  el,
  grouped,
  iconButton,
  refill,
  segmented,
  setAttribute,
  setText,
  shortened,
} from "../shared/dom.js";
import { groupSum } from "./arithmetic.js";
import { GraphView } from "./graph_view.js";
import { MatrixView } from "./matrix_view.js";
import { ProfileView } from "./profile_view.js";
import { ROLE } from "../run/replay.js";
import { Scene, VERTEX_GLYPHS } from "./scene.js";
import { Surface, legendEntry } from "../shared/surface.js";

const FORMS = { graph: "Network", matrix: "Matrix" };
const MOST_VALUES = 5;
const MOST_BEST_NAMES = 12;

export class SubproblemPanel {
  constructor(stage, player) {
    const surface = new Surface(stage, "Subproblem");
    Object.assign(this, { stage, player, surface, scene: null, view: null });
    this.views = {
      graph: new GraphView(surface),
      matrix: new MatrixView(surface),
      profile: new ProfileView(surface),
    };
    // The graph of a d-BDD run is the complement of the instance that its caller gave.
    const { isDbdd } = player.run;
    this.names = isDbdd
      ? { graph: "Its complement", complement: "Instance" }
      : { graph: "Graph", complement: "Complement" };
    const { graph, complement } = this.names;
    this.side = isDbdd ? complement : "Auto";
    this.sides = segmented(
      "Graph or complement",
      isDbdd ? [complement, graph] : ["Auto", graph, complement],
      (side) => this.choose(side),
    );
    this.caption = el("span.caption");
    this.wantedView = null;
    this.forms = segmented("Network or matrix", Object.values(FORMS), (form) => this.toggleForm(form));
    this.wantsCloseUp = false;
    this.closeUp = iconButton("plus", "Close-up of the network", "Z", () => this.toggleCloseUp());
    this.arithmetic = el("div.arithmetic");
    this.legend = el("div.legend", { role: "group", "aria-label": "Legend of the subproblem" });
    const head = el("header", {}, el("h3", {}, "Subproblem"), this.sides.element);
    this.element = el(
      "section.panel.subproblem",
      {},
      head,
      el("div.subhead", {}, this.caption, this.closeUp, this.forms.element),
      surface.element,
      this.arithmetic,
      this.legend,
    );
    const vertexAt = (point) => this.view?.vertexAt(point) ?? -1;
    surface.listen({
      describe: (point) => (vertexAt(point) < 0 ? null : this.scene.describe(vertexAt(point))),
      doubleClick: () => this.scene.hasCloseUp && this.toggleCloseUp(),
      click: (point) => player.ask({ vertex: vertexAt(point) < 0 ? "" : player.run.label(vertexAt(point)) }),
    });
  }

  choose(side) {
    this.side = side;
    this.stage.redraw();
  }

  toggleForm(form = this.scene.view === "graph" ? FORMS.matrix : FORMS.graph) {
    this.wantedView = form === FORMS.graph ? "graph" : "matrix";
    this.stage.redraw();
  }

  toggleCloseUp() {
    this.wantsCloseUp = !this.wantsCloseUp;
    this.stage.redraw();
  }

  toggleSide() {
    this.choose(this.isComplement() ? this.names.graph : this.names.complement);
  }

  /** Left to itself, the panel shows the complement wherever the sentences speak of it: in DBDD. */
  isComplement() {
    const { run, frame } = this.player;
    if (this.side !== "Auto") return this.side === this.names.complement;
    if (frame.event.rule?.name === "component") return false; // its paths are in the graph
    return run.tree.isDbddNode(frame.item) || frame.evidence.length > 0;
  }

  captionOf({ frame, run, vertices, isComplement }) {
    const ends = frame.anchor?.ends.map((end) => run.label(end)).join("–");
    const where = ends ? `Anchor ${ends}` : "Whole graph";
    const node = frame.node === null ? "" : `, node ${grouped(frame.node)}`;
    if (!vertices) return `${where}, by its peeling`;
    return `${isComplement === run.isDbdd ? "" : "Missing edges · "}${where}${node}`;
  }

  legendEntries({ frame, best }) {
    const entry = (glyph, text) => legendEntry(VERTEX_GLYPHS[glyph], text);
    const count = (role, name) => entry(role, `${grouped(frame.counts[ROLE[role]])} ${name}`);
    const marks = [
      ...(frame.run.required.length ? [entry("required", "required")] : []),
      entry("event", "this event"),
    ];
    if (!frame.anchor) {
      const found = best.size
        ? [entry("best", `${best.size} ${frame.run.isDbdd ? "stay" : "best so far"}`)]
        : [];
      return [count("candidate", "left"), count("deleted", "taken out"), ...found, ...marks];
    }
    const candidates = count("candidate", frame.counts[ROLE.candidate] === 1 ? "candidate" : "candidates");
    const counts = [count("fixed", "fixed"), candidates, count("deleted", "deleted")];
    return [...counts, entry("anchor", "anchor"), entry("pivot", "pivot"), ...marks];
  }

  /** The largest values of any other evidence. The tooltips give the rest. */
  valueList({ run, values }) {
    const largest = [...values].sort((one, other) => other[1] - one[1]).slice(0, MOST_VALUES);
    const terms = largest.flatMap(([vertex, value]) => [
      el(
        "span.term",
        { style: "--mx-part: var(--mx-series-0)" },
        el("b", {}, shortened(run.label(vertex), 10)),
        `: ${value}`,
      ),
      " ",
    ]);
    return [...terms, values.size > MOST_VALUES ? `and ${values.size - MOST_VALUES} more` : ""];
  }

  /** A picture of many vertices has no room for all the names of the best. */
  bestNames({ run, best }) {
    const names = [...best].slice(0, MOST_BEST_NAMES).map((vertex) => shortened(run.label(vertex), 14));
    const more = best.size > names.length ? ` and ${best.size - names.length} more` : "";
    return [el("span.names", {}, el("b", {}, "Best: "), names.join(", ") + more)];
  }

  /** Where a symmetry takes the vertices, the event's first. */
  imageList({ frame, run, images }) {
    const shown = [...new Set([frame.event.vertex, ...images.keys()])].slice(0, MOST_VALUES);
    const name = (vertex) => shortened(run.label(vertex), 10);
    const pairs = shown.map((vertex) => `${name(vertex)} → ${name(images.get(vertex))}`).join(", ");
    const more = images.size > shown.length ? `, … (${images.size} vertices move)` : "";
    return [el("span.names", {}, el("b", {}, "Symmetry: "), pairs + more)];
  }

  footnote(scene) {
    if (scene.images.size) return this.imageList(scene);
    if (scene.groups.length) return groupSum(scene);
    if (scene.reach) return [scene.reach.text];
    const isCrowded = scene.best.size && scene.run.n > scene.run.largestDrawing && !scene.run.isDbdd;
    return isCrowded ? this.bestNames(scene) : this.valueList(scene);
  }

  draw() {
    const { frame } = this.player;
    const scene = (this.scene = new Scene(frame, this.isComplement(), this.wantedView, this.wantsCloseUp));
    this.view = this.views[scene.view];
    if (this.surface.begin()) this.view.draw(scene);
    this.sides.show(this.side);
    this.forms.element.hidden = scene.views.length < 2;
    this.closeUp.hidden = !scene.hasCloseUp;
    setAttribute(this.closeUp, "aria-pressed", this.wantsCloseUp);
    this.forms.show(FORMS[scene.view]);
    setText(this.caption, this.captionOf(scene));
    setAttribute(this.surface.canvas, "aria-label", `${this.captionOf(scene)}. ${scene.description}`);
    refill(this.legend, `${frame.counts} ${!frame.anchor} ${scene.best.size}`, () =>
      this.legendEntries(scene),
    );
    const isTold = frame.evidence.length || scene.best.size || scene.reach;
    refill(this.arithmetic, isTold && frame, () => this.footnote(scene));
  }
}
