// The sentence that explains the event. A screen reader speaks it at each step that comes slowly enough.
import { counted, el, refill, setAttribute, setText } from "../shared/dom.js";

const FASTEST_SPOKEN = 0.5; // events a second

export class SentenceBar {
  constructor(player) {
    this.player = player;
    this.badge = el("span.badge");
    this.sentence = el("span.sentence", { "aria-live": "polite", "aria-atomic": "true" });
    this.notice = el("span.notice", { role: "status" });
    const onclick = () => player.openFold(player.frame.item);
    this.opener = el("button.action", { type: "button", hidden: "", onclick });
    this.element = el("div.story", {}, this.badge, this.sentence, this.notice, this.opener);
  }

  draw() {
    const { run, frame, notice, isPlaying, speed } = this.player;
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
    const isHurried = run.source.isLive || (isPlaying && speed > FASTEST_SPOKEN);
    setAttribute(this.sentence, "aria-live", isHurried ? "off" : "polite");
    setText(this.sentence, frame.sentence);
    const isAtFold = run.tree.isFold(frame.item) && !isHurried;
    setText(this.notice, notice || (isAtFold ? run.closedFolds : ""));
    this.opener.hidden = !isAtFold || Boolean(run.closedFolds);
    if (isAtFold) setText(this.opener, `Open ${counted(run.tree.nodesUnder(frame.item, Infinity), "node")}`);
  }
}
