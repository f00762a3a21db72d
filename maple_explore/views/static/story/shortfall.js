// Fetches the rest of a trace and, while the kernel keeps silent, says what the page holds without it.
import { el, grouped, setText } from "../shared/dom.js";

const PATIENCE = 3000; // milliseconds in which nothing arrives

export class Shortfall {
  constructor(stage) {
    this.stage = stage;
    this.element = el("p.shortfall", { role: "status", hidden: "" });
  }

  forget() {
    [this.run, this.element.hidden] = [null, true];
  }

  async fetchRest(run) {
    const held = () =>
      run.heldSteps().map((steps) => steps.map((step) => grouped(step - run.origin)).join(" to "));
    let before = held().join();
    const timer = setInterval(() => {
      if (this.stage.signal.aborted || this.run !== run) return clearInterval(timer);
      this.element.hidden = before !== (before = held().join());
      const text =
        `This page holds steps ${held().join(" and ")} of ${grouped(run.last - run.origin)}. The rest is with the kernel, ` +
        "which is busy or absent. To share the whole trace, export it with to_html.";
      return this.element.hidden || setText(this.element, text);
    }, PATIENCE);
    this.run = run;
    await run.fetchAhead();
    clearInterval(timer);
    if (this.run === run) this.forget();
  }
}
