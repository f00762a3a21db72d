// A canvas that keeps the size of its box, and the shapes and text that views draw on it.
import { el, svg } from "./dom.js";
import { clamp } from "./numbers.js";

const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif';
const DRAG_START = 4; // pixels

const SHAPES = {
  circle: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0z",
  square: "M-.62-.9h1.24q.28 0 .28.28v1.24q0 .28-.28.28h-1.24q-.28 0-.28-.28v-1.24q0-.28.28-.28z",
  diamond: "M0-1.2 1.2 0 0 1.2-1.2 0z",
  hexagon: "M0-1.16 1-.58V.58L0 1.16-1 .58V-.58z",
  triangle: "M0-1 1.1.9h-2.2z",
  star: "M0-1.4.41-.57 1.33-.43.67.22.82 1.13 0 .7-.82 1.13-.67.22-1.33-.43-.41-.57z",
  cross: "M-.42-.42.42.42M.42-.42-.42.42",
};
const PATHS = Object.fromEntries(Object.entries(SHAPES).map(([name, path]) => [name, new Path2D(path)]));

/** An entry of a legend. A glyph is a list of layers, as `Surface.glyph` takes. */
export function legendEntry(glyph, text) {
  const paint = (name) => (name ? `var(--mx-${name})` : "none");
  const layers = glyph.map(({ shape, fill, stroke, dashed }) =>
    svg("path", {
      d: SHAPES[shape],
      style: `fill:${paint(fill)};stroke:${paint(stroke)};stroke-width:.28;stroke-dasharray:${dashed ? 0.4 : 0}`,
    }),
  );
  return el(
    "span.key",
    {},
    svg("svg", { viewBox: "-1.45 -1.45 2.9 2.9", "aria-hidden": "true" }, ...layers),
    text,
  );
}

export class Surface {
  /** `stage` gives the colours, redraws on request, and ends the surface's life by its signal. */
  constructor(stage, label) {
    this.stage = stage;
    this.canvas = el("canvas", { role: "img", "aria-label": label });
    this.tip = el("div.tip", { hidden: "" });
    this.element = el("div.surface", {}, this.canvas, this.tip);
    this.context = this.canvas.getContext("2d");
    this.widths = new Map();
    stage.measure(this.element, this);
  }

  /** Clears the canvas, and says whether there is room to draw. */
  begin() {
    const { canvas, context } = this;
    const ratio = (window.devicePixelRatio || 1) * this.stage.zoom;
    const [width, height] = [Math.round(this.width * ratio), Math.round(this.height * ratio)];
    if (canvas.width !== width || canvas.height !== height || !canvas.style.width) {
      Object.assign(canvas, { width, height });
      Object.assign(canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    }
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, this.width, this.height);
    Object.assign(context, { lineCap: "round", lineJoin: "round", textBaseline: "middle", globalAlpha: 1 });
    return this.width > 20 && this.height > 10;
  }

  colour(name) {
    return this.stage.colour(name);
  }

  /** Fills and strokes the path that `trace` draws. */
  paint({ fill, stroke, width = 1, dashed = false, alpha = 1 }, trace) {
    const { context } = this;
    context.globalAlpha = alpha;
    context.beginPath();
    trace(context);
    if (fill) {
      context.fillStyle = this.colour(fill);
      context.fill();
    }
    if (stroke) {
      Object.assign(context, { strokeStyle: this.colour(stroke), lineWidth: width });
      context.setLineDash(dashed ? [3, 4] : []);
      context.stroke();
    }
    context.globalAlpha = 1;
  }

  /** Straight lines, each given as [x, y, x, y]. */
  lines(style, segments) {
    this.paint(style, (path) => {
      for (const [fromX, fromY, toX, toY] of segments) {
        path.moveTo(fromX, fromY);
        path.lineTo(toX, toY);
      }
    });
  }

  box(fill, x, y, width, height, alpha = 1) {
    Object.assign(this.context, { fillStyle: this.colour(fill), globalAlpha: alpha });
    this.context.fillRect(x, y, width, height);
    this.context.globalAlpha = 1;
  }

  glyph(layers, x, y, radius) {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.scale(radius, radius);
    for (const { shape, fill, stroke, width = 1.6, dashed } of layers) {
      if (fill) {
        context.fillStyle = this.colour(fill);
        context.fill(PATHS[shape]);
      }
      if (stroke) {
        Object.assign(context, { strokeStyle: this.colour(stroke), lineWidth: width / radius });
        context.setLineDash(dashed ? [2 / radius, 3 / radius] : []);
        context.stroke(PATHS[shape]);
      }
    }
    context.restore();
  }

  measure(text, size, weight = 400) {
    const key = `${size} ${weight} ${text}`;
    if (this.widths.size > 20000) this.widths.clear();
    if (!this.widths.has(key)) {
      this.context.font = `${weight} ${size}px ${FONT}`;
      this.widths.set(key, this.context.measureText(text).width);
    }
    return this.widths.get(key);
  }

  /** `halo` clears the lines behind the text. */
  text(text, x, y, { colour = "ink", size = 11, weight = 400, align = "center", halo = false } = {}) {
    const { context } = this;
    Object.assign(context, { font: `${weight} ${size}px ${FONT}`, textAlign: align });
    if (halo) {
      Object.assign(context, { strokeStyle: this.colour("paper"), lineWidth: 4 });
      context.setLineDash([]);
      context.strokeText(text, x, y);
    }
    context.fillStyle = this.colour(colour);
    context.fillText(text, x, y);
  }

  pointOf(event) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: (event.clientX - left) / this.stage.zoom, y: (event.clientY - top) / this.stage.zoom };
  }

  showTip(lines, { x, y }) {
    const { tip } = this;
    tip.hidden = !lines;
    this.canvas.style.cursor = lines ? "pointer" : "";
    if (!lines) return;
    tip.replaceChildren(...lines.map((line) => el("div", {}, line)));
    tip.style.left = `${clamp(x + 12, 0, this.width - tip.offsetWidth)}px`;
    tip.style.top = `${y + 16 + tip.offsetHeight > this.height ? Math.max(y - 10 - tip.offsetHeight, 0) : y + 16}px`;
  }

  /** Wires the mouse. The wheel zooms only with Ctrl or Cmd, so that it still scrolls the page. */
  listen({ describe, click, doubleClick, drag, zoom }) {
    const on = (name, handle, options) => this.canvas.addEventListener(name, handle, options);
    let [held, hasDragged] = [null, false];
    on("pointerdown", (event) => {
      [held, hasDragged] = [drag && event.button === 0 ? this.pointOf(event) : null, false];
      if (held) this.canvas.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      const point = this.pointOf(event);
      hasDragged ||= Boolean(held) && Math.hypot(point.x - held.x, point.y - held.y) > DRAG_START;
      this.showTip(held ? null : describe(point), point);
      if (!held || !hasDragged) return;
      drag(point.x - held.x, point.y - held.y);
      held = point;
    });
    for (const name of ["pointerup", "pointercancel"]) on(name, () => (held = null));
    on("pointerleave", () => this.showTip(null, {}));
    on("click", (event) => {
      this.showTip(null, {});
      if (!hasDragged && event.detail < 2) click(this.pointOf(event));
    });
    on("dblclick", () => doubleClick?.());
    const wheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 150), this.pointOf(event));
    };
    if (zoom) on("wheel", wheel, { passive: false });
  }
}
