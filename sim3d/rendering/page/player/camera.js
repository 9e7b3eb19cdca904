// A camera that circles its target, and frames the motion as the video's does.

import { clamp, cross, dot, fromRows, plus, scaled } from "./algebra.js";

const RADIANS = Math.PI / 180;
/** The tangent of half the angle from the bottom of the picture to its top. */
const HALF_HEIGHT = Math.tan(11 * RADIANS);
/** The share of the picture's width or height that the motion takes. */
const FILL = 0.94;
/** The nearest and the furthest that it goes, in distances at which the motion just fits. */
const NEAREST = 0.02;
const FURTHEST = 8;

function span(values) {
  const least = values.reduce((a, b) => Math.min(a, b));
  return [least, values.reduce((a, b) => Math.max(a, b))];
}

export class Camera {
  target = [0, 0, 0];
  distance = 1;
  aspect = null;
  orthographic = false;
  #fitted = 1;

  constructor(up, bearing) {
    this.up = up;
    [this.azimuth, this.elevation] = bearing;
  }

  /** The picture's right, its up, and the way to the camera. */
  get axes() {
    const [turn, tilt] = [this.azimuth * RADIANS, this.elevation * RADIANS];
    const x = [1, 0, 0];
    const right = plus(scaled(x, Math.cos(turn)), cross(this.up, x), Math.sin(turn));
    const back = plus(scaled(cross(right, this.up), Math.cos(tilt)), this.up, Math.sin(tilt));
    return [right, cross(back, right), back];
  }

  get position() {
    return plus(this.target, this.axes[2], this.distance);
  }

  /** A point and 1. Without perspective it is infinitely far away: a direction and 0. */
  get eye() {
    return this.orthographic ? [this.axes[2], 0] : [this.position, 1];
  }

  /** The height of what it sees at its target. */
  get height() {
    return 2 * HALF_HEIGHT * this.distance;
  }

  get X_CW() {
    const { axes, position } = this;
    return fromRows(
      axes,
      axes.map((axis) => -dot(axis, position)),
    );
  }

  /** For a picture in which all within `radius` of the origin is neither too near nor too far. */
  projection(radius) {
    const depth = dot(this.position, this.axes[2]);
    const far = Math.max(depth, 0) + radius;
    const near = this.orthographic ? depth - radius : Math.max(depth - radius, far / 1000);
    const scale = this.orthographic ? 2 / this.height : 1 / HALF_HEIGHT;
    const middle = (far + near) / (near - far);
    const depths = this.orthographic
      ? [0, 0, 2 / (near - far), 0, 0, 0, middle, 1]
      : [0, 0, middle, -1, 0, 0, (2 * far * near) / (near - far), 0];
    return [scale / this.aspect, 0, 0, 0, 0, scale, 0, 0, ...depths];
  }

  /** In degrees. It does not go over the top. */
  orbit(turn, tilt) {
    this.azimuth += turn;
    this.elevation = clamp(this.elevation + tilt, -90, 90);
  }

  /** By shares of the picture's height. */
  pan(right, up) {
    const [x, y] = this.axes;
    this.target = plus(plus(this.target, x, right * this.height), y, up * this.height);
  }

  /** The place that far from the middle of the picture stays where it is. */
  zoom(factor, right = 0, up = 0) {
    this.pan(right, up);
    this.distance = clamp(this.distance / factor, NEAREST * this.#fitted, FURTHEST * this.#fitted);
    this.pan(-right, -up);
  }

  /** Pushes the four sides of the viewing pyramid in until each touches a point. */
  fit(points) {
    if (!points.length) return;
    const [right, up, back] = this.axes;
    const [least, most] = span(points.map((point) => dot(point, back)));
    const middle = (least + most) / 2;
    const depth = (point) => (this.orthographic ? 0 : dot(point, back) - middle);
    this.target = scaled(back, middle);
    this.distance = 0;
    for (const axis of [right, up]) {
      const slope = FILL * HALF_HEIGHT * (axis === right ? this.aspect : 1);
      const [low] = span(points.map((point) => dot(point, axis) - slope * depth(point)));
      const [, high] = span(points.map((point) => dot(point, axis) + slope * depth(point)));
      this.target = plus(this.target, axis, (low + high) / 2);
      this.distance = Math.max(this.distance, (high - low) / 2 / slope);
    }
    this.#fitted = this.distance;
  }
}
