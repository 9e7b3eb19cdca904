// Buffers and textures that are released together.

import { PLACES } from "./programs.js";

export class Store {
  #releases = [];

  constructor(gl) {
    this.gl = gl;
  }

  #made(kind) {
    const thing = this.gl[`create${kind}`]();
    this.#releases.push(() => this.gl[`delete${kind}`](thing));
    return thing;
  }

  release() {
    for (const release of this.#releases.splice(0)) release();
  }

  /** It is left bound, as all that is made here is. */
  buffer(values, target = this.gl.ARRAY_BUFFER) {
    const buffer = this.#made("Buffer");
    this.gl.bindBuffer(target, buffer);
    if (values) this.gl.bufferData(target, values, this.gl.STATIC_DRAW);
    return buffer;
  }

  vertexArray() {
    const array = this.#made("VertexArray");
    this.gl.bindVertexArray(array);
    return array;
  }

  /** Feeds an attribute from the buffer that is bound. The stride and the start are in bytes. */
  attribute(name, size, { type = this.gl.FLOAT, stride = 0, start = 0 } = {}) {
    this.gl.enableVertexAttribArray(PLACES[name]);
    this.gl.vertexAttribPointer(PLACES[name], size, type, type !== this.gl.FLOAT, stride, start);
  }

  texture(target) {
    const { gl } = this;
    const texture = this.#made("Texture");
    gl.bindTexture(target, texture);
    gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    for (const axis of "STR")
      gl.texParameteri(target, gl[`TEXTURE_WRAP_${axis}`], gl.CLAMP_TO_EDGE);
    return texture;
  }
}
