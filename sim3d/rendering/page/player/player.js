// What is shown and how it plays. Every control acts through this, and then hears of the change.

import { clamp } from "./algebra.js";
import { Camera } from "./camera.js";
import { extentOf, Machine } from "./machine.js";

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, "real"];
const EXPLODING_SECONDS = 0.5;
/** A longer wait between frames means that the page was out of sight. */
const LONGEST_FRAME_SECONDS = 0.5;
/** This many of a slider's machines, spread along it, stand for all in framing them. */
const MOST_FRAMED = 8;

export class Player {
  phase = 0;
  speed = 1;
  exploded = false;
  /** How far the parts have come apart, from 0 to 1. */
  apart = 0;
  #progress = 0;
  #listeners = [];
  #isWaiting = false;
  #lastTime = null;
  /** Until the user moves the camera, it keeps the whole motion in the picture. */
  #isFitted = true;

  constructor(data) {
    const { start } = data;
    this.data = data;
    this.isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.playing = !this.isCalm;
    this.theme = start.theme;
    this.hidden = new Set(start.hidden);
    this.traced = new Set(start.traced);
    this.graphs = start.graphs;
    this.camera = new Camera(data.up, data.views[start.view]);
    this.chosen = data.slider?.first ?? 0;
    this.machine = new Machine(data.machines[this.chosen], data.ground);
  }

  /** The listener is called in each frame in which anything has changed. */
  watch(listener) {
    this.#listeners.push(listener);
    this.change();
  }

  change(values = {}) {
    Object.assign(this, values);
    if (!this.#isWaiting) requestAnimationFrame((time) => this.#frame(time / 1000));
    this.#isWaiting = true;
  }

  toggle(name) {
    this.change({ [name]: !this[name] });
  }

  toggleTheme() {
    this.change({ theme: this.theme === "dark" ? "light" : "dark" });
  }

  /** Puts a name into the set `hidden` or `traced`, or takes it out. */
  include(set, name, isIn) {
    this[set][isIn ? "add" : "delete"](name);
    this.change();
  }

  toggleTraces() {
    const { points } = this.machine.data;
    const usual = this.data.start.traced.length
      ? this.data.start.traced
      : points.map((p) => p.name);
    this.change({ traced: new Set(this.traced.size ? [] : usual) });
  }

  /** One of the slider's machines. */
  choose(number) {
    this.change({ chosen: clamp(number, 0, this.data.machines.length - 1) });
  }

  seek(phase) {
    this.change({ phase: clamp(phase, 0, 1), playing: false });
  }

  step(share) {
    this.seek((this.phase + share + 1) % 1);
  }

  hasten(steps) {
    const multiples = SPEEDS.filter(Number.isFinite);
    const now = multiples.indexOf(this.speed === "real" ? 1 : this.speed);
    this.change({ speed: multiples[clamp(now + steps, 0, multiples.length - 1)] });
  }

  moveCamera(move) {
    move(this.camera);
    this.#isFitted = false;
    this.change();
  }

  lookFrom(view) {
    [this.camera.azimuth, this.camera.elevation] = this.data.views[view];
    this.fit();
  }

  /** All of the slider's machines share one frame, so that their differences show. */
  fit() {
    const { machines } = this.data;
    const stride = Math.ceil(machines.length / MOST_FRAMED);
    const some = machines.filter((each, k) => k % stride === 0 || each === machines.at(-1));
    const paths = this.machine.tracesOf(this).flatMap(({ path }) => path);
    this.camera.fit(
      [this.machine.data, ...some].flatMap((each) => extentOf(each, this)).concat(paths),
    );
    this.#isFitted = true;
    this.change();
  }

  resize(aspect) {
    this.camera.aspect = aspect;
    if (this.#isFitted) this.fit();
    this.change();
  }

  toggleOrthographic() {
    this.camera.orthographic = !this.camera.orthographic;
    this.resize(this.camera.aspect);
  }

  #advance(seconds) {
    const { real, usual } = this.machine.data.pace;
    const cycle = this.speed === "real" ? real : usual / this.speed;
    if (this.playing) this.phase = (this.phase + seconds / cycle) % 1;
    if (this.#progress === Number(this.exploded)) return;
    const step = this.isCalm ? 1 : seconds / EXPLODING_SECONDS;
    this.#progress = clamp(this.#progress + (this.exploded ? step : -step), 0, 1);
    this.apart = this.#progress ** 2 * (3 - 2 * this.#progress);
    this.fit();
  }

  #frame(time) {
    const data = this.data.machines[this.chosen];
    if (data !== this.machine.data) this.machine = new Machine(data, this.data.ground);
    this.#advance(Math.min(time - (this.#lastTime ?? time), LONGEST_FRAME_SECONDS));
    this.#isWaiting = false;
    this.machine.show(this);
    for (const listener of this.#listeners) listener();
    const goesOn = this.playing || this.#progress !== Number(this.exploded);
    this.#lastTime = goesOn ? time : null;
    if (goesOn) this.change();
  }
}
