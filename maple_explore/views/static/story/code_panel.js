// The method's pseudocode with the current line lit, and the values and meanings of its symbols.
import { el, grouped, refill, setAttribute, setText } from "../shared/dom.js";

const BRIEF_NUMBERS = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export class CodePanel {
  constructor(stage, player) {
    this.player = player;
    this.values = el("span.values");
    this.rows = player.run.listing.map((line) => this.buildRow(line));
    this.list = el(
      "ol.listing",
      { tabindex: 0, "aria-label": "Pseudocode" },
      ...this.rows.map(({ element }) => element),
    );
    const symbols = player.run.symbols.map(([name, meaning]) =>
      el("span", {}, el("b", {}, name), ` ${meaning}`),
    );
    this.element = el(
      "section.panel.code",
      {},
      el("header", {}, el("h3", {}, "Pseudocode"), this.values),
      this.list,
      el("div.legend.symbols", {}, ...symbols),
    );
    this.room = stage.measure(this.list);
  }

  buildRow({ rule: name, indent, text }) {
    const { player } = this;
    const rule = player.run.ruleNamed(name);
    const stop = el("button.breakpoint", {
      type: "button",
      tabindex: -1,
      title: `Break on ${name}`,
      "aria-label": `Break on ${name}`,
      onclick: () => player.toggleBreakpoint(rule),
    });
    const findNext = () => {
      player.ask({ rule, vertex: "" });
      player.find(1);
    };
    const title = `${name} (${rule.source}). Click for its next use.`;
    const style = `padding-left:${indent * 10 + 8}px`;
    const code = el("button.line", { type: "button", tabindex: -1, title, style, onclick: findNext }, text);
    const uses = el("span.uses");
    return { rule, stop, uses, element: el("li", {}, stop, code, uses) };
  }

  /** Scrolls the listing alone: scrollIntoView would move the notebook too. */
  reveal({ offsetTop, offsetHeight }) {
    const { list } = this;
    const isInView =
      offsetTop >= list.scrollTop && offsetTop + offsetHeight <= list.scrollTop + list.clientHeight;
    if (!isInView) list.scrollTop = offsetTop - list.clientHeight / 2;
  }

  draw() {
    const { frame, run, breakpoints, isVeiled } = this.player;
    const values = [
      ["p", frame.p, "The size sought"],
      ["limit d", run.k - 1, "DBDD's limit on degrees, not the degeneracy d(G)"],
      ["t", frame.t, "The deletions that DBDD has left. It begins once S is chosen."],
    ];
    refill(this.values, `${frame.p} ${frame.t}`, () =>
      values.map(([name, value, title]) =>
        el("span", { title }, name.slice(0, -1), el("i", {}, name.at(-1)), ` = ${value ?? "–"}`),
      ),
    );
    const { height } = this.room; // when it changes, the current line may have left the view
    this.list.classList.toggle("mx-veiled", isVeiled);
    for (const { rule, stop, uses, element } of this.rows) {
      const isCurrent = rule.id === frame.event.rule?.id;
      setAttribute(stop, "aria-pressed", breakpoints.has(rule.id));
      const count = run.uses[rule.name] ?? 0;
      setText(uses, count >= 1e6 ? BRIEF_NUMBERS.format(count) : count ? grouped(count) : "");
      setAttribute(uses, "title", `${grouped(count)} reductions and cuts in the whole run`);
      if (isCurrent === element.hasAttribute("aria-current") && this.height === height) continue;
      element.ariaCurrent = isCurrent ? "step" : null;
      if (isCurrent) this.reveal(element);
    }
    this.height = height;
  }
}
