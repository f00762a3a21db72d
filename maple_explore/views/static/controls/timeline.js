// The incumbent and the upper bound over the steps, with the phases under them. It is also the scrubber.
import { el, grouped, setText } from "../shared/dom.js";
import { clamp, lastBefore } from "../shared/numbers.js";
import { Surface } from "../shared/surface.js";

const INSET = 6; // half the width of the slider's thumb
const PHASE_HEIGHT = 13;

export class Timeline {
  constructor(stage, player) {
    Object.assign(this, {
      player,
      surface: new Surface(
        stage,
        "The incumbent, a solid line, and the upper bound, a dashed one, over the steps",
      ),
    });
    const oninput = () => player.jump(this.slider.valueAsNumber);
    this.slider = el("input.scrubber", {
      type: "range",
      "aria-label": "Timeline",
      oninput,
    });
    this.surface.element.append(this.slider);
    [this.upper, this.best] = [el("span.upper"), el("span.best")];
    this.element = el("div.timeline", {}, el("div.bounds", {}, this.upper, this.best), this.surface.element);
  }

  xOf(step) {
    const { run, last } = this.player;
    return (
      INSET +
      clamp((step - run.first) / Math.max(last - run.first, 1), 0, 1) * (this.surface.width - 2 * INSET)
    );
  }

  /** The stretches, up to the last visible step, over which a table keeps one value. */
  stretches({ step, value }) {
    const { run, last } = this.player;
    const [first, stop] = [Math.max(lastBefore(step, run.first), 0), lastBefore(step, last) + 1];
    return Array.from(value.subarray(first, stop), (held, at) => ({
      step: step[first + at],
      value: held,
      left: this.xOf(step[first + at]),
      right: this.xOf(step[first + at + 1] ?? last),
    }));
  }

  drawBounds() {
    const { surface } = this;
    const { run } = this.player;
    const [upper, best] = [this.stretches(run.bound), this.stretches(run.incumbent)];
    const values = [...upper, ...best].map(({ value }) => value);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const [top, bottom] = [5, surface.height - PHASE_HEIGHT - 5];
    const yOf = (value) =>
      most > least ? bottom - ((value - least) / (most - least)) * (bottom - top) : (top + bottom) / 2;
    const along = (path, stretches) =>
      stretches.forEach(({ value, left, right }) => [left, right].forEach((x) => path.lineTo(x, yOf(value))));
    if (upper.length && best.length) {
      const from = Math.max(upper[0].left, best[0].left);
      const clipped = (stretches) =>
        stretches.map(({ value, left, right }) => ({
          value,
          left: Math.max(left, from),
          right: Math.max(right, from),
        }));
      const backward = clipped(best)
        .map(({ value, left, right }) => ({ value, left: right, right: left }))
        .reverse();
      surface.paint({ fill: "wash" }, (path) => along(path, [...clipped(upper), ...backward]));
    }
    surface.paint({ stroke: "best", width: 2.2 }, (path) => along(path, best));
    surface.paint({ stroke: "pivot", width: 1.8, dashed: true }, (path) => along(path, upper));
    for (const { value, left } of best)
      surface.glyph([{ shape: "circle", fill: "best" }], left, yOf(value), 3);
  }

  drawPhases() {
    const { surface } = this;
    const { run } = this.player;
    const y = surface.height - PHASE_HEIGHT;
    for (const { step, value, left, right } of this.stretches(run.phase)) {
      const [name] = run.phases[value];
      const target =
        run.sweeps.includes(step + 1) && step < this.player.last
          ? `p = ${run.latest("target", step + 1)}`
          : "";
      const isSteady = target && run.target.step.every((at) => at <= step + 1 || this.xOf(at) >= right);
      const choices = isSteady ? [`${name}, ${target}`, target] : [name];
      const label = choices.find((choice) => surface.measure(choice, 10) + 4 < right - left) ?? "";
      surface.box("ghost", left, y, Math.max(right - left - 1, 0.5), PHASE_HEIGHT, 0.6);
      surface.text(label, (left + right) / 2, y + 7, { colour: "muted", size: 10 });
    }
  }

  draw() {
    const { surface, slider } = this;
    const { run, frame, step, last } = this.player;
    Object.assign(slider, { min: run.first, max: last, value: step });
    slider.setAttribute("aria-valuetext", `step ${grouped(step - run.origin)}`);
    setText(this.upper, `upper bound ${grouped(frame.upperBound)}`);
    setText(this.best, `incumbent ${grouped(frame.incumbent.length)}`);
    if (!surface.begin()) return;
    if (surface.height > 2 * PHASE_HEIGHT) this.drawBounds(); // under a running search's banner there is no room
    const x = this.xOf(step);
    surface.box("paper", x, 0, surface.width - x, surface.height, 0.45);
    this.drawPhases();
    surface.lines({ stroke: "accent", width: 2 }, [[x, 1, x, surface.height]]);
    surface.glyph(
      [{ shape: "circle", fill: "accent", stroke: "paper" }],
      x,
      surface.height - PHASE_HEIGHT / 2,
      INSET,
    );
  }
}
