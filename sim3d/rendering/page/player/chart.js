// One panel of the graphs: its axes, its curves, and a cursor that can be dragged.

import { limitsOf, readoutOf, sampleOf, ticksOf, valueAt } from "./columns.js";
import { coloured, html, setAttributes, setText, svg } from "./elements.js";

/** In pixels: the room round the curves, that for a tick's label, and a figure's width. */
const ROOM = { top: 8, right: 16, bottom: 22 };
const TICK_ROOM = { x: 64, y: 30 };
const FIGURE_WIDTH = 7;
/** The share of its range that is left clear beyond a curve. */
const PADDING = 0.05;
/** In finding the place nearest the pointer, height counts this much on a graph against time. */
const HEIGHT_WEIGHT = 0.001;
/** A curve that would fill less than this share of the axis of its kin gets its own. */
const LEAST_FILL = 0.25;

function sharedLimits(columns, kin) {
  const [own, shared] = [limitsOf(columns), limitsOf(kin)];
  return own[1] - own[0] < LEAST_FILL * (shared[1] - shared[0]) ? own : shared;
}

function widened([low, high], factor) {
  return [-1, 1].map((side) => (low + high + side * factor * (high - low)) / 2);
}

/** From values between two limits to pixels between two others. */
function scaleOf([low, high], [first, last]) {
  return (value) => first + ((value - low) / (high - low)) * (last - first);
}

export class Chart {
  #against;
  #panel;
  #limits;
  #isTimeline;
  #plot = svg("svg", { role: "img" });
  #readouts;
  #size = "";
  #x;
  #y;
  #rule;
  #dots;

  /** `kin` are this panel's like in all the slider's machines, with which it shares its axes. */
  constructor(against, panel, kin, seek) {
    this.#against = against;
    this.#panel = panel;
    this.#isTimeline = ["drive", "t"].includes(against.name);
    this.#limits = [
      widened(
        this.#isTimeline ? limitsOf([against]) : sharedLimits([against], kin.across),
        this.#isTimeline ? 1 : 1 + 2 * PADDING,
      ),
      widened(sharedLimits(panel.curves, kin.curves), 1 + 2 * PADDING),
    ];
    this.#readouts = panel.curves.map((curve) => [html("b"), readoutOf(curve)]);
    const entries = panel.curves.map(({ name, colour }, k) => {
      const swatch = coloured(html("i", { class: "swatch" }), colour);
      return html("span", {}, swatch, name, this.#readouts[k][0]);
    });
    const names = panel.curves.map(({ name }) => name).join(", ");
    this.#plot.setAttribute("aria-label", `${names} against ${against.name}`);
    this.element = html(
      "figure",
      {},
      html("figcaption", {}, ...entries),
      html("div", {}, this.#plot),
    );

    this.#plot.addEventListener("pointerdown", (event) => {
      this.#plot.setPointerCapture(event.pointerId);
      if (event.pointerType !== "touch") seek(this.#phaseAt(event));
    });
    // A finger may be about to scroll, so it counts only once it has moved sideways or been lifted.
    for (const type of ["pointermove", "pointerup"]) {
      this.#plot.addEventListener(type, (event) => {
        if (this.#plot.hasPointerCapture(event.pointerId)) seek(this.#phaseAt(event));
      });
    }
  }

  #phaseAt({ clientX, clientY }) {
    const { left, top } = this.#plot.getBoundingClientRect();
    const weight = this.#isTimeline ? HEIGHT_WEIGHT : 1;
    let [least, phase] = [Infinity, 0];
    for (const curve of this.#panel.curves) {
      for (let k = 0; k < curve.values.length; k++) {
        const [x, y] = this.#placeOf(curve, k);
        const gap = Math.hypot(left + x - clientX, weight * (top + y - clientY));
        if (gap < least) [least, phase] = [gap, k / (curve.values.length - 1)];
      }
    }
    return phase;
  }

  #placeOf(curve, k) {
    return [this.#x(sampleOf(this.#against, k)), this.#y(sampleOf(curve, k))];
  }

  /** It has a gap wherever a value is not finite. */
  #pathOf(curve) {
    const places = Array.from(curve.values, (_, k) => this.#placeOf(curve, k));
    const isDrawn = (k) => places[k]?.every(Number.isFinite);
    const step = (place, k) => (isDrawn(k - 1) ? "L" : "M") + place.map((z) => z.toFixed(1));
    const d = places.map((place, k) => (isDrawn(k) ? step(place, k) : "")).join("");
    return coloured(svg("path", { d }), curve.colour);
  }

  #draw(width, height) {
    const { curves, toScale } = this.#panel;
    const [top, right, bottom] = [ROOM.top, width - ROOM.right, height - ROOM.bottom];
    const levelsOf = (limits) => ticksOf(limits, (bottom - top) / TICK_ROOM.y, curves[0].unit);
    let [across, up] = this.#limits;
    const left = FIGURE_WIDTH * Math.max(5, ...levelsOf(up).map(({ label }) => label.length)) + 8;
    if (toScale) {
      const ratio = ((across[1] - across[0]) * (bottom - top)) / ((up[1] - up[0]) * (right - left));
      [across, up] = [widened(across, Math.max(1, 1 / ratio)), widened(up, Math.max(1, ratio))];
    }
    this.#x = scaleOf(across, [left, right]);
    this.#y = scaleOf(up, [bottom, top]);
    const levels = levelsOf(up).flatMap(({ value, label }) => [
      svg("line", { x1: left, x2: right, y1: this.#y(value), y2: this.#y(value) }),
      svg("text", { x: left - 6, y: this.#y(value) + 4, "text-anchor": "end" }, label),
    ]);
    const stations = ticksOf(across, (right - left) / TICK_ROOM.x, this.#against.unit);
    const posts = stations.flatMap(({ value, label }) => [
      svg("line", { x1: this.#x(value), x2: this.#x(value), y1: top, y2: bottom }),
      svg("text", { x: this.#x(value), y: bottom + 15, "text-anchor": "middle" }, label),
    ]);
    this.#rule = svg("line", { class: "cursor", y1: top, y2: this.#isTimeline ? bottom : top });
    this.#dots = curves.map(({ colour }) => coloured(svg("circle", { r: 5.5 }), colour));
    const paths = curves.map((curve) => this.#pathOf(curve));
    this.#plot.replaceChildren(...levels, ...posts, this.#rule, ...paths, ...this.#dots);
  }

  show(phase) {
    for (const [element, readout] of this.#readouts) setText(element, readout(phase));
    const size = [this.#plot.clientWidth, this.#plot.clientHeight];
    if (!size.every(Boolean)) return;
    if (this.#size !== String(size)) this.#draw(...size);
    this.#size = String(size);
    const x = this.#x(valueAt(this.#against, phase));
    if (Number.isFinite(x)) setAttributes(this.#rule, { x1: x, x2: x });
    this.#panel.curves.forEach((curve, k) => {
      const y = this.#y(valueAt(curve, phase));
      setAttributes(this.#dots[k], Number.isFinite(x + y) ? { cx: x, cy: y, r: 5.5 } : { r: 0 });
    });
  }
}
