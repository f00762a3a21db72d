// The key under the tree. For an icicle it gives each rule's share of the cuts in view, or the depths.
import { el, percent, refill, segmented } from "../shared/dom.js";
import { range } from "../shared/numbers.js";
import { legendEntry } from "../shared/surface.js";
import { DEPTH_SHADES } from "./icicle_colours.js";
import { COLLAPSED_GLYPH, nodeGlyph } from "./tree_view.js";

const MOST_SHARES = 5;

export class TreeLegend {
  constructor(player, colourBy) {
    this.player = player;
    this.colourings = segmented("Colour by", ["Rule", "Depth"], colourBy);
    this.keys = el("span.keys");
    const label = { role: "group", "aria-label": "Legend of the tree" };
    this.element = el("div.legend", label, this.colourings.element, this.keys);
  }

  treeKeys(cuts, hasCollapsed) {
    const { run } = this.player;
    return [
      legendEntry([{ shape: "square", fill: "anchor" }], "anchor"),
      ...(run.tree.hasSubsets ? [legendEntry(nodeGlyph({ kind: "branch" }, true), "choice of S")] : []),
      legendEntry(nodeGlyph({ kind: "branch" }), "branch"),
      legendEntry(nodeGlyph({ kind: "solution" }), "solution"),
      ...(hasCollapsed ? [legendEntry(COLLAPSED_GLYPH, "collapsed")] : []),
      ...(cuts.length ? [el("span.key", {}, "Cut by:")] : []),
      ...cuts.map((id) => legendEntry(nodeGlyph({ kind: "cut", rule: run.rules[id] }), run.rules[id].name)),
    ];
  }

  ruleKeys({ shares, colours }) {
    const { player } = this;
    const keys = shares.slice(0, MOST_SHARES).map(([rule, share]) => {
      const isSingled = colours.singled?.id === rule.id;
      const onclick = () => player.ask({ rule: isSingled ? null : rule });
      const title = "Single out this rule's cuts";
      const key = legendEntry(
        [{ shape: "square", fill: colours.ofRule(rule) }],
        `${rule.name} ${percent(share)}`,
      );
      return el(
        "button.link",
        { type: "button", tabindex: -1, title, "aria-pressed": isSingled, onclick },
        key,
      );
    });
    return keys.length ? [el("span.key", {}, "Cuts in view:"), ...keys] : [];
  }

  depthKeys({ colours }) {
    const [least, most] = colours.depths;
    const shades = range(0, DEPTH_SHADES).map((at) =>
      el("i.shade", { style: `background:var(--mx-depth-${at})` }),
    );
    return [el("span.key", {}, `Reaches depth ${least}`, el("span.shades", {}, ...shades), String(most))];
  }

  drawForTree({ marks }) {
    const { player } = this;
    const cuts = [...player.run.tree.firstCuts].filter(([, step]) => step <= player.last).map(([id]) => id);
    const hasCollapsed = marks.some((mark) => mark.isCollapsed);
    this.colourings.element.hidden = true;
    refill(this.keys, `${cuts} ${hasCollapsed}`, () => this.treeKeys(cuts, hasCollapsed));
  }

  drawForIcicle(view) {
    const { by } = view.colours;
    this.colourings.element.hidden = false;
    this.colourings.show(by);
    refill(this.keys, view.pictureKey, () => (by === "Rule" ? this.ruleKeys(view) : this.depthKeys(view)));
  }
}
