// The tree of views/tree.py. Items are in the order of the search, so a subtree is a range.
import { LONGEST_NAME, counted, grouped, shortened } from "../shared/dom.js";
import { lastBefore } from "../shared/numbers.js";

export const ITEM = { run: 0, target: 1, anchor: 2, anchors: 3, subset: 4, dbdd: 5 };
const MOST_NAMES = 3;

export class Tree {
  constructor(run, columns) {
    Object.assign(this, columns);
    this.run = run;
    const count = (this.count = this.level.length);
    this.parent = new Int32Array(count);
    this.end = new Int32Array(count).fill(count);
    this.nodesBefore = new Int32Array(count + 1);
    this.solutions = [];
    this.firstCuts = new Map();
    const open = [];
    for (let item = 0; item < count; item++) {
      while (open.length > this.level[item]) this.end[open.pop()] = item;
      this.parent[item] = open.length ? open[open.length - 1] : -1;
      open.push(item);
      this.nodesBefore[item + 1] = this.nodesBefore[item] + (this.isNode(item) ? 1 : 0);
      const kind = run.kinds[this.outcomeKind[item]];
      if (kind === "solution") this.solutions.push(item);
      if (kind === "cut" && !this.firstCuts.has(this.outcomeRule[item])) {
        this.firstCuts.set(this.outcomeRule[item], this.outcomeStep(item));
      }
    }
    this.hasSubsets = this.type.includes(ITEM.subset);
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
        const last = lastBefore(run.anchor.step, Math.min(this.stop(item) - 1, lastStep));
        return counted(last - number + 1, "anchor");
      }
      default:
        return `node ${grouped(number)}`;
    }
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
    ].filter(Boolean);
  }
}
