// The tree of views/tree.py. Items are in the order of the search, so a subtree is a range.
import { LONGEST_NAME, counted, grouped, percent, shortened } from "../shared/dom.js";
import { lastBefore } from "../shared/numbers.js";

export const ITEM = { run: 0, target: 1, anchor: 2, anchors: 3, subset: 4, dbdd: 5 };
export const ROOT_LEVEL = 3; // of the nodes of depth 0
const MOST_NAMES = 3;

export class Tree {
  constructor(run, columns) {
    Object.assign(this, columns);
    this.run = run;
    const count = (this.count = this.level.length);
    this.parent = new Int32Array(count);
    this.end = new Int32Array(count).fill(count);
    this.foldOf = new Int32Array(count).fill(-1);
    this.fold.item.forEach((item, fold) => (this.foldOf[item] = fold));
    this.nodesBefore = new Float64Array(count + 1);
    /** Where each item begins along the icicle. A fold takes as much room as it will once it is open. */
    this.place = new Float64Array(count + 1);
    this.solutions = [];
    this.firstCuts = new Map();
    const open = [];
    for (let item = 0; item < count; item++) {
      while (open.length > this.level[item]) this.end[open.pop()] = item;
      this.parent[item] = open.length ? open[open.length - 1] : -1;
      open.push(item);
      const own = this.isNode(item) ? 1 : 0;
      const nodes = this.isFold(item) ? this.fold.nodes[this.foldOf[item]] : own;
      this.nodesBefore[item + 1] = this.nodesBefore[item] + nodes;
      this.place[item + 1] = this.place[item] + nodes + 1 - own;
      const kind = run.kinds[this.outcomeKind[item]];
      if (kind === "solution") this.solutions.push(item);
      if (kind === "cut" && !this.firstCuts.has(this.outcomeRule[item])) {
        this.firstCuts.set(this.outcomeRule[item], this.outcomeStep(item));
      }
    }
    this.hasSubsets = this.type.includes(ITEM.subset);
    this.foldCuts = Object.entries(this.cuts ?? {}).map(([id, counts]) => [run.rules[id], counts]);
    for (const [{ id }, counts] of this.foldCuts) {
      const step = this.step[this.fold.item[counts.findIndex(Boolean)]];
      this.firstCuts.set(id, Math.min(step, this.firstCuts.get(id) ?? step));
    }
  }

  isFold(item) {
    return this.foldOf[item] >= 0;
  }

  /** The first of the events that a fold's own will replace. */
  foldStep(item) {
    return this.isNode(item) ? this.stop(item) - 1 : this.step[item];
  }

  /** The deepest level of an item itself: for a fold, of all that it hides. */
  bottom(item) {
    const isRun = this.isFold(item) && !this.isNode(item);
    return this.level[item] + (this.isFold(item) ? this.fold.height[this.foldOf[item]] + (isRun ? 1 : 0) : 0);
  }

  /** The cuts among the items from `first` up to `stop`, folded or not, as [rule, share], largest first. */
  cutShares(first, stop) {
    const counts = [];
    const cut = Number(Object.keys(this.run.kinds).find((kind) => this.run.kinds[kind] === "cut"));
    const add = (id, count) => (counts[id] = (counts[id] ?? 0) + count);
    for (let item = first; item < stop; item++) {
      if (this.outcomeKind[item] === cut) add(this.outcomeRule[item], 1);
      else if (this.isFold(item))
        for (const [{ id }, each] of this.foldCuts) add(id, each[this.foldOf[item]]);
    }
    const total = counts.reduce((sum, count) => sum + count, 0);
    const shares = counts.flatMap((count, id) => (count ? [[this.run.rules[id], count / total]] : []));
    return shares.sort((one, other) => other[1] - one[1]);
  }

  isNode(item) {
    return this.type[item] >= ITEM.subset;
  }

  isDbddNode(item) {
    return this.type[item] === ITEM.dbdd;
  }

  number(item) {
    return item - this.numberOffset[item];
  }

  stop(item) {
    return this.step[item] + this.length[item];
  }

  outcomeStep(item) {
    return this.stop(item) - this.afterOutcome[item];
  }

  /** The branch, cut or solution of an item, if it has happened by this step. */
  outcome(item, step) {
    if (!this.afterOutcome[item] || this.outcomeStep(item) > step) return null;
    return { kind: this.run.kinds[this.outcomeKind[item]], rule: this.run.rules[this.outcomeRule[item]] };
  }

  /** How many items exist after this step. */
  countAt(step) {
    return lastBefore(this.step, step) + 1;
  }

  itemAt(step) {
    let item = lastBefore(this.step, step);
    if (step >= this.stop(item)) while (this.level[item] > 1) item = this.parent[item];
    return item;
  }

  path(item) {
    const path = [];
    for (let above = item; above >= 0; above = this.parent[above]) path.push(above);
    return path.reverse();
  }

  /** The children among the first `count` items. */
  children(item, count) {
    const children = [];
    const stop = Math.min(this.end[item], count);
    for (let child = item + 1; child < stop; child = this.end[child]) children.push(child);
    return children;
  }

  nodesUnder(item, count) {
    return this.nodesBefore[Math.min(this.end[item], count)] - this.nodesBefore[item];
  }

  /** What made this node, such as ["keep 3,", "delete 5"]. `brief` shortens long names and lists. */
  decisions(item, lastStep, brief = true) {
    if (!this.isNode(item)) return [];
    const first = this.decisionStop[item - 1];
    const stop = Math.min(this.decisionStop[item], first + lastStep - this.step[item]);
    const byAction = new Map();
    for (let at = first; at < stop; at++) {
      const action = this.run.actions[this.decisionAction[at]];
      if (!byAction.has(action)) byAction.set(action, []);
      byAction.get(action).push(this.run.label(this.decisionVertex[at]));
    }
    return [...byAction].map(([action, names], line) => {
      let listed = names.map((name) => (brief ? shortened(name, LONGEST_NAME) : name)).join(", ");
      if (brief && names.length > 1 && (names.length > MOST_NAMES || listed.length > 16)) {
        listed = counted(names.length, "vertex");
      }
      return `${action} ${listed}${line < byAction.size - 1 ? "," : ""}`;
    });
  }

  /** The name of an item, as far as it is known at `lastStep`. */
  title(item, lastStep) {
    const { run } = this;
    const number = this.number(item);
    switch (this.type[item]) {
      case ITEM.run:
        return run.isDbdd ? "instance" : "graph";
      case ITEM.target:
        return `p = ${number}`;
      case ITEM.anchor:
        return (
          run
            .anchorEnds(number)
            .map((end) => run.label(end))
            .join("–") || "all"
        );
      case ITEM.anchors: {
        if (this.isFold(item)) return counted(this.fold.anchors[this.foldOf[item]], "anchor");
        const last = lastBefore(run.anchor.step, Math.min(this.stop(item) - 1, lastStep));
        return counted(last - number + 1, "anchor");
      }
      default:
        return `node ${grouped(number)}`;
    }
  }

  describeFold(item) {
    const cuts = this.cutShares(item, item + 1).map(([rule, share]) => `${rule.name} ${percent(share)}`);
    return [
      `down to depth ${Math.max(this.bottom(item) - ROOT_LEVEL, 0)}`,
      cuts.length && `cut by ${cuts.slice(0, MOST_NAMES).join(", ")}`,
      this.run.closedFolds ? "folded, and not in this page" : "folded: double-click to open",
    ];
  }

  /** The lines of an item's tooltip. */
  describe(item, lastStep) {
    const outcome = this.outcome(item, lastStep);
    const nodes = this.nodesUnder(item, this.countAt(lastStep));
    const verbs = { branch: "branches by", cut: "cut by", solution: "solution by" };
    const verb = this.type[item] === ITEM.anchors ? "all ruled out, the last by" : verbs[outcome?.kind];
    return [
      (this.type[item] === ITEM.anchor ? "anchor " : "") + this.title(item, lastStep),
      this.decisions(item, lastStep, false).join(" "),
      outcome && `${verb} ${outcome.rule.name}`,
      nodes > (this.isNode(item) ? 1 : 0) && `${counted(nodes, "node")} in this subtree`,
      ...(this.isFold(item) ? this.describeFold(item) : []),
    ].filter(Boolean);
  }
}
