// Draws shadows, on the backdrop and on the frame.

import { dot, inverse, plus, rgb } from "./algebra.js";
import { patchesOfEach } from "./patches.js";
import { CELLS, deckOf, shadowMap } from "./shadow_map.js";

/** Cosines between the light and a face, at which a shadow starts to show and is full. */
const ANY_FACE = [0.15, 0.6];
/** A frame's own shadow shows only on faces that lie level. On others it would be mere grain. */
const LEVEL_FACE = [0.9, 0.97];

export class ShadowPainter {
  #gl;
  #programs;
  #solids;
  #patches;
  #square;
  #layers;

  constructor(store, programs, solids, actors) {
    this.#gl = store.gl;
    this.#programs = programs;
    this.#solids = solids;
    this.#patches = patchesOfEach(actors);
    this.#square = store.vertexArray();
    store.buffer(new Float32Array([0, 0, 1, 0, 0, 1, 1, 1]));
    store.attribute("corner", 2);
    this.#layers = [true, false].map((still) => ({
      still,
      texture: store.texture(store.gl.TEXTURE_2D),
    }));
  }

  /** A layer's texture is worked out again only when what casts it has changed. */
  #bind(layer, backdrop, actors) {
    const gl = this.#gl;
    gl.bindTexture(gl.TEXTURE_2D, layer.texture);
    const casting = actors.filter((actor) => actor.group.still === layer.still);
    const poses = `${backdrop.X_WP} ${casting.map(({ group }) => [group.X_WB, group.stretch])}`;
    if (poses === layer.poses) return;
    layer.poses = poses;
    const casters = casting.map((actor) => {
      const { X_WB, stretch } = actor.group;
      return { patches: this.#patches.get(actor), X_WB, stretch, opacity: actor.opacity };
    });
    const texels = shadowMap(backdrop, casters, layer.still ? deckOf(backdrop, casters) : 0);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, CELLS, CELLS, 0, gl.RGBA, gl.UNSIGNED_BYTE, texels);
  }

  /** The shadow of what stands still comes with the pool of light, and so is drawn first. */
  paint(backdrop, actors, [eye, w], theme) {
    const { X_WP, normal, light } = backdrop;
    const isInFront = dot(plus(eye, X_WP.slice(12), -w), normal) > 0;
    for (const layer of this.#layers) {
      this.#bind(layer, backdrop, actors);
      if (isInFront) {
        const colour = [...rgb(theme.shadow.colour), theme.shadow.opacity];
        const pool = layer.still ? rgb(theme.pool) : [0, 0, 0];
        this.#programs.backdrop.use({ X_WP, colour, pool });
        this.#gl.bindVertexArray(this.#square);
        this.#gl.drawArrays(this.#gl.TRIANGLE_STRIP, 0, 4);
      }
      for (const actor of actors.filter(({ litFaces }) => litFaces?.length)) {
        this.#programs.frame.use({
          X_WB: actor.group.X_WB,
          X_PW: inverse(X_WP),
          light: layer.still ? normal : light,
          cosines: layer.still ? LEVEL_FACE : ANY_FACE,
        });
        this.#solids.paintLit(actor);
      }
    }
  }
}
