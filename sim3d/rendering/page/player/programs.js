// The video's own shaders, compiled for WebGL 2.

const HEADER = "#version 300 es\nprecision highp float;\nprecision highp sampler3D;\n";
/** Every program finds an attribute in the same place, so they can share vertex arrays. */
export const PLACES = {
  position: 0,
  start: 0,
  corner: 0,
  normal: 1,
  share: 2,
  stop: 2,
  colour: 3,
  width: 4,
  darkness: 5,
};

function compiled(gl, type, source) {
  const shader = gl.createShader(type);
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  return shader;
}

export class Program {
  #gl;
  #linked;
  #uniforms = new Map();

  constructor(gl, [vertex, fragment], defined = "") {
    const linked = gl.createProgram();
    const shaders = [
      compiled(gl, gl.VERTEX_SHADER, HEADER + defined + vertex),
      compiled(gl, gl.FRAGMENT_SHADER, HEADER + defined + fragment),
    ];
    for (const shader of shaders) gl.attachShader(linked, shader);
    for (const [name, place] of Object.entries(PLACES)) gl.bindAttribLocation(linked, place, name);
    gl.linkProgram(linked);
    if (!gl.getProgramParameter(linked, gl.LINK_STATUS)) {
      const logs = shaders.map((shader) => gl.getShaderInfoLog(shader));
      throw new Error([gl.getProgramInfoLog(linked), ...logs].join(" "));
    }
    for (let k = 0; k < gl.getProgramParameter(linked, gl.ACTIVE_UNIFORMS); k++) {
      const { name } = gl.getActiveUniform(linked, k);
      this.#uniforms.set(name, gl.getUniformLocation(linked, name));
    }
    this.#gl = gl;
    this.#linked = linked;
  }

  /** Sets uniforms of floats. A compiler drops those that do nothing, so they are left out. */
  use(values) {
    const gl = this.#gl;
    gl.useProgram(this.#linked);
    for (const [name, value] of Object.entries(values)) {
      const place = this.#uniforms.get(name);
      if (!place) continue;
      if (typeof value === "number") gl.uniform1f(place, value);
      else if (value.length === 16) gl.uniformMatrix4fv(place, false, value);
      else gl[`uniform${value.length}fv`](place, value);
    }
  }
}
