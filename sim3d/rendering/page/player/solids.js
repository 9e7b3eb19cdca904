// Draws the faces of actors.

export class SolidPainter {
  #store;
  #programs;
  #arrays = new Map();
  #volumes = new Map();

  constructor(store, programs, actors) {
    this.#store = store;
    this.#programs = programs;
    for (const actor of actors) {
      this.#arrays.set(actor, this.#uploaded(actor));
      if (actor.occlusion) this.#addVolume(actor.occlusion);
    }
  }

  /** The triangles on which shadows fall follow all the others. */
  #uploaded({ vertices, normals, shares, triangles, litFaces = [] }) {
    const store = this.#store;
    const array = store.vertexArray();
    store.buffer(vertices);
    store.attribute("position", 3);
    store.buffer(normals);
    store.attribute("normal", 3, { type: store.gl.BYTE });
    if (shares) {
      store.buffer(shares);
      store.attribute("share", 1);
    }
    const indices = new Uint32Array(triangles.length + litFaces.length);
    indices.set(triangles);
    indices.set(litFaces, triangles.length);
    store.buffer(indices, store.gl.ELEMENT_ARRAY_BUFFER);
    return array;
  }

  #addVolume({ darkness, shape }) {
    if (this.#volumes.has(darkness)) return;
    const { gl } = this.#store;
    this.#volumes.set(darkness, this.#store.texture(gl.TEXTURE_3D));
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.texImage3D(gl.TEXTURE_3D, 0, gl.R8, ...shape, 0, gl.RED, gl.UNSIGNED_BYTE, darkness);
  }

  paint(actors) {
    const { gl } = this.#store;
    gl.enable(gl.POLYGON_OFFSET_FILL); // Faces give way to the lines and shadows that lie on them.
    gl.polygonOffset(1, 1);
    gl.enable(gl.CULL_FACE);
    for (const actor of actors) {
      const { group, occlusion, opacity, material } = actor;
      const uniforms = {
        X_WB: group.X_WB,
        stretch: group.stretch,
        colour: [...actor.rgb, opacity],
        material,
      };
      if (occlusion) {
        this.#programs.creased.use({ ...uniforms, X_VB: occlusion.X_VB, lift: occlusion.lift });
        gl.bindTexture(gl.TEXTURE_3D, this.#volumes.get(occlusion.darkness));
      } else {
        this.#programs.plain.use(uniforms);
      }
      gl.depthMask(opacity === 1);
      gl.bindVertexArray(this.#arrays.get(actor));
      gl.drawElements(gl.TRIANGLES, actor.triangles.length, gl.UNSIGNED_INT, 0);
    }
    gl.depthMask(false);
    gl.disable(gl.CULL_FACE);
    gl.disable(gl.POLYGON_OFFSET_FILL);
  }

  /** Draws its faces that take shadows, with whatever program is in use. */
  paintLit(actor) {
    const { gl } = this.#store;
    gl.bindVertexArray(this.#arrays.get(actor));
    gl.enable(gl.CULL_FACE);
    const start = actor.triangles.byteLength;
    gl.drawElements(gl.TRIANGLES, actor.litFaces.length, gl.UNSIGNED_INT, start);
    gl.disable(gl.CULL_FACE);
  }
}
