// Draws edge lines and paths. Each line is a row of numbers, given once for each of its corners.

import { inverse, moved, plus } from "./algebra.js";

/** Each attribute's size, in the order of a row. */
const ROW = { start: 3, stop: 3, normal: 3, colour: 4, width: 1 };
const ROW_LENGTH = 14;
const RIBBON = [0, 1, 2, 2, 1, 3];
/** How light an outline is, beside the faces that it parts. */
const OUTLINE = 0.36;
/** A see-through part's lines are this many times as opaque as its faces. */
const SEE_THROUGH_LINES = 1.6;
const DOT_SPOKES = 12;

/** Writes X times a point, or times a direction if w is 0. It runs too often to make arrays. */
function putMoved(row, at, X, x, y, z, w) {
  for (let k = 0; k < 3; k++) row[at + k] = X[k] * x + X[4 + k] * y + X[8 + k] * z + X[12 + k] * w;
}

export class LinePainter {
  #store;
  #program;
  #array;
  #buffer;
  #row = new Float32Array(ROW_LENGTH);
  #rows = new Float32Array(4096 * ROW_LENGTH);
  #filled = 0;
  #ribbons = 0;
  #facing = new Uint8Array();

  constructor(store, program) {
    this.#store = store;
    this.#program = program;
    this.#array = store.vertexArray();
    store.buffer(null, store.gl.ELEMENT_ARRAY_BUFFER);
    this.#buffer = store.buffer(null);
    let start = 0;
    for (const [name, size] of Object.entries(ROW)) {
      store.attribute(name, size, { stride: 4 * ROW_LENGTH, start });
      start += 4 * size;
    }
  }

  #push() {
    if (this.#filled === this.#rows.length) {
      const larger = new Float32Array(2 * this.#filled);
      larger.set(this.#rows);
      this.#rows = larger;
    }
    for (let corner = 0; corner < 4; corner++, this.#filled += ROW_LENGTH) {
      this.#rows.set(this.#row, this.#filled);
    }
  }

  /** For each of an actor's faces, whether the eye sees its front. */
  #facingOf({ planes, group }, [eye, w]) {
    const [x, y, z] = moved(inverse(group.X_WB), eye, w);
    if (4 * this.#facing.length < planes.length) this.#facing = new Uint8Array(planes.length / 4);
    for (let k = 0; k < planes.length; k += 4) {
      const height = planes[k] * x + planes[k + 1] * y + planes[k + 2] * z + planes[k + 3] * w;
      this.#facing[k / 4] = height > 0 ? 1 : 0;
    }
    return this.#facing;
  }

  /** Its creases, and its outline as the eye sees it. */
  addEdges(actor, eye, width) {
    const { vertices, shares, planes, rgb } = actor;
    const { faces, ends, tones } = actor.edges;
    const { X_WB, stretch } = actor.group;
    const [facing, row] = [this.#facingOf(actor, eye), this.#row];
    row.set([Math.min(1, SEE_THROUGH_LINES * actor.opacity), width], 12);
    for (let edge = 0; edge < tones.length; edge++) {
      const one = faces[edge];
      const other = faces[tones.length + edge];
      const tone = facing[one] === facing[other] ? (facing[one] * tones[edge]) / 255 : OUTLINE;
      if (!tone) continue;
      for (let end = 0; end < 2; end++) {
        const vertex = ends[2 * edge + end];
        const z = vertices[3 * vertex + 2] + (shares ? shares[vertex] * stretch : 0);
        putMoved(row, 3 * end, X_WB, vertices[3 * vertex], vertices[3 * vertex + 1], z, 1);
      }
      for (let k = 0; k < 3; k++) {
        row[6 + k] = planes[4 * one + k] + planes[4 * other + k];
        row[9 + k] = tone * rgb[k];
      }
      putMoved(row, 6, X_WB, row[6], row[7], row[8], 0);
      this.#push();
    }
  }

  addPath(places, colour, width) {
    this.#row.set([0, 0, 0, ...colour, 1, width], 6);
    for (let k = 1; k < places.length; k++) {
      this.#row.set(places[k - 1], 0);
      this.#row.set(places[k], 3);
      this.#push();
    }
  }

  /** A disc that faces the camera, made of wide lines across it. Its radius is a length. */
  addDot(place, camera, colour, radius, pixelsALength) {
    const [right, up, back] = camera.axes;
    const front = plus(place, back, radius);
    const half = Math.PI / DOT_SPOKES / 2;
    const width = 2 * radius * Math.sin(half) * pixelsALength + 1;
    for (let spoke = 0; spoke < DOT_SPOKES; spoke++) {
      const angle = 2 * half * spoke;
      const ends = [radius, -radius].map((reach) =>
        plus(plus(front, right, reach * Math.cos(angle)), up, reach * Math.sin(angle)),
      );
      this.addPath(ends, colour, width);
    }
  }

  /** Draws the lines that were added since it last did. */
  paint() {
    const { gl } = this.#store;
    const count = this.#filled / ROW_LENGTH / 4;
    if (!count) return;
    this.#program.use({});
    gl.bindVertexArray(this.#array);
    if (count > this.#ribbons) {
      this.#ribbons = 2 * count;
      const corners = new Uint32Array(6 * this.#ribbons);
      for (let k = 0; k < corners.length; k++) corners[k] = 4 * Math.floor(k / 6) + RIBBON[k % 6];
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, corners, gl.STATIC_DRAW);
    }
    gl.bindBuffer(gl.ARRAY_BUFFER, this.#buffer);
    gl.bufferData(gl.ARRAY_BUFFER, this.#rows.subarray(0, this.#filled), gl.STREAM_DRAW);
    gl.drawElements(gl.TRIANGLES, 6 * count, gl.UNSIGNED_INT, 0);
    this.#filled = 0;
  }
}
