// What the colours of an icicle say: which rule does the cutting, or how deep the search goes.
import { ROOT_LEVEL } from "../run/tree.js";

export const DEPTH_SHADES = 7; // as in views/palette.py

export class IcicleColours {
  constructor(player) {
    Object.assign(this, { player, by: "Rule", levels: [0, 0] });
  }

  /** The rule chosen under Find, if it cuts. It alone is then dark, which needs no eye for colour. */
  get singled() {
    const { rule } = this.player.query;
    return this.by === "Rule" && rule && this.player.run.tree.firstCuts.has(rule.id) ? rule : null;
  }

  /** The least and the greatest depth that the shades stand for. */
  get depths() {
    return this.levels.map((level) => Math.max(level - ROOT_LEVEL, 0));
  }

  /** Spreads the shades over these columns. */
  scaleTo(columns) {
    const bottoms = columns.map(({ bottom }) => Math.max(bottom, ROOT_LEVEL));
    this.levels = [Math.min(...bottoms), Math.max(...bottoms)];
  }

  ofRule(rule) {
    if (!this.singled) return rule.colour;
    return rule.id === this.singled.id ? "ink" : "ghost";
  }

  ofLevel(level) {
    const [least, most] = this.levels;
    return `depth-${Math.floor((Math.max(level - least, 0) / (most - least + 1)) * DEPTH_SHADES)}`;
  }

  /** The colour of the way to one leaf, or null if nothing has ended it. */
  ofColumn({ leaf, rule, bottom }) {
    const outcome = this.player.run.tree.outcome(leaf, this.player.last);
    if (outcome?.kind === "solution") return "best";
    if (this.by === "Depth") return this.ofLevel(bottom);
    if (outcome?.kind === "cut") return this.ofRule(outcome.rule);
    return rule ? this.ofRule(rule) : null;
  }
}
