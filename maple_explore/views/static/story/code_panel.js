// The method's pseudocode with the current line lit, and the sentence that explains the event.
import { el, grouped, refill, setText } from "../shared/dom.js";

export class CodePanel {
  constructor(player) {
    this.player = player;
    this.values = el("span.values");
    this.rows = player.run.listing.map((line) => this.buildRow(line));
    this.list = el("ol.listing", {}, ...this.rows.map(({ element }) => element));
    this.element = el(
      "section.panel.code",
      {},
      el("header", {}, el("h3", {}, "Pseudocode"), this.values),
      this.list,
    );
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
    const uses = el("span.uses", { title: "Events of this rule" }, rule.uses ? grouped(rule.uses) : "");
    return { rule, stop, element: el("li", {}, stop, code, uses) };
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
    const values = Object.entries({ p: frame.p, d: run.k - 1, t: frame.t });
    const meanings = {
      p: "The size sought",
      d: "k − 1: the most neighbours in the complement",
      t: "The deletions left",
    };
    refill(this.values, values.join(), () =>
      values.map(([name, value]) =>
        el("span", { title: meanings[name] }, el("i", {}, name), ` = ${value ?? "–"}`),
      ),
    );
    this.list.classList.toggle("mx-veiled", isVeiled);
    for (const { rule, stop, element } of this.rows) {
      const isCurrent = rule === frame.event.rule;
      if (stop.ariaPressed !== String(breakpoints.has(rule.id)))
        stop.setAttribute("aria-pressed", breakpoints.has(rule.id));
      if (isCurrent === element.hasAttribute("aria-current") && this.isRevealed) continue;
      element.ariaCurrent = isCurrent ? "step" : null;
      if (isCurrent) this.reveal(element);
    }
    this.isRevealed ||= this.list.clientHeight > 0; // a hidden listing cannot be scrolled
  }
}

export class SentenceBar {
  constructor(player) {
    this.player = player;
    this.badge = el("span.badge");
    this.sentence = el("span.sentence");
    this.notice = el("span.notice", { role: "status" });
    this.element = el("div.story", {}, this.badge, this.sentence, this.notice);
  }

  draw() {
    const { frame, notice, isPlaying } = this.player;
    const { kind, rule } = frame.event;
    const name = rule?.name ?? frame.phase[0];
    refill(this.badge, kind + name, () => [el("small", {}, kind), name]);
    this.badge.title = rule?.source ?? "";
    const colours = {
      cut: rule?.colour,
      solution: "best",
      incumbent: "best",
      branch: "pivot",
      anchor: "anchor",
    };
    this.badge.style.borderColor = `var(--mx-${colours[kind] ?? "accent"})`;
    this.sentence.setAttribute("aria-live", isPlaying ? "off" : "polite");
    setText(this.sentence, frame.sentence);
    setText(this.notice, notice);
  }
}
