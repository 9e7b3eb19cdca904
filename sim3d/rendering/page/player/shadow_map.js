// A soft shadow, worked out as `depth/shadow.py` does: patches that face away from the light are
// counted on a coarse grid, which is then blurred.

import { clamp, dot, inverse, product } from "./algebra.js";
import { PATCH_LENGTH } from "./patches.js";

export const CELLS = 144;
/** For what is near the backdrop, further and far from it: height, steps of blur, strength. */
const LAYERS = [
  { height: 0, steps: [1, 1, 1], strength: 1 },
  { height: 0.05, steps: [2, 2], strength: 0.75 },
  { height: 0.25, steps: [3, 4], strength: 0.5 },
];
/** The cells at each side that are kept clear for the blur. */
const MARGIN = 14;
/** Counts are raised by this much, so that their grain does not show where the cover is whole. */
const SOLID = 1.2;
/** The least cosine between the backdrop and a face that counts as parallel to it. */
const LEVEL = 0.97;

const GRIDS = Array.from({ length: 6 }, () => new Float32Array(CELLS * CELLS));

function blur(grid, steps) {
  const spare = GRIDS[5];
  const pass = (from, to, reach) => {
    to.fill(0);
    for (let k = reach; k < from.length - reach; k++) {
      to[k] = 0.5 * from[k] + 0.25 * (from[k - reach] + from[k + reach]);
    }
  };
  for (const step of steps) {
    pass(grid, spare, step);
    pass(spare, grid, step * CELLS);
  }
}

/** A direction of the world in a body's coordinates, times the square of its scale. */
function seenBy(X_WB, way) {
  const scale = Math.hypot(X_WB[0], X_WB[1], X_WB[2]);
  return [0, 4, 8].map((k) => scale * dot(X_WB.slice(k, k + 3), way));
}

function count(backdrop, { patches, X_WB, stretch, opacity }, deck) {
  const [near, middle, far, above, heights] = GRIDS;
  const side = Math.hypot(...backdrop.X_WP.slice(0, 3));
  const perArea = (opacity * SOLID * (CELLS / side) ** 2) / dot(backdrop.light, backdrop.normal);
  const X = product(inverse(backdrop.X_WP), X_WB);
  const [a, b, c] = seenBy(X_WB, backdrop.light).map((value) => -perArea * value);
  const cellOf = (place) => Math.floor(clamp(CELLS * place, MARGIN, CELLS - MARGIN - 1));
  for (let k = 0; k < patches.length; k += PATCH_LENGTH) {
    const cover = a * patches[k + 3] + b * patches[k + 4] + c * patches[k + 5];
    if (cover <= 0) continue;
    const x = patches[k];
    const y = patches[k + 1];
    const z = patches[k + 2] + stretch * patches[k + 6];
    const column = cellOf(X[0] * x + X[4] * y + X[8] * z + X[12]);
    const cell = CELLS * cellOf(X[1] * x + X[5] * y + X[9] * z + X[13]) + column;
    const height = X[2] * x + X[6] * y + X[10] * z + X[14];
    const low = clamp(1 - height / LAYERS[1].height, 0, 1);
    const high = clamp((height - LAYERS[1].height) / (LAYERS[2].height - LAYERS[1].height), 0, 1);
    near[cell] += low * cover;
    middle[cell] += (1 - low - high) * cover;
    far[cell] += high * cover;
    if (height > deck) {
      above[cell] += cover;
      heights[cell] += height * cover;
    }
  }
}

/** The height of the casters' base plate: that of most of their faces that lie level. */
export function deckOf(backdrop, casters) {
  const heights = [0];
  for (const { patches, X_WB } of casters) {
    const [X, up] = [product(inverse(backdrop.X_WP), X_WB), seenBy(X_WB, backdrop.normal)];
    const least = LEVEL * Math.hypot(...patches.subarray(3, 6));
    for (let k = 0; k < patches.length; k += PATCH_LENGTH) {
      if (up[0] * patches[k + 3] + up[1] * patches[k + 4] + up[2] * patches[k + 5] > least) {
        heights.push(X[2] * patches[k] + X[6] * patches[k + 1] + X[10] * patches[k + 2] + X[14]);
      }
    }
  }
  return Float32Array.from(heights).sort()[heights.length >> 1];
}

/**
 * Texels whose channels are the darkness on the backdrop, and the cover and mean height of what
 * casts it from above the deck.
 */
export function shadowMap(backdrop, casters, deck) {
  for (const grid of GRIDS) grid.fill(0);
  for (const caster of casters) count(backdrop, caster, deck);
  for (const grid of GRIDS.slice(0, 5)) blur(grid, LAYERS[0].steps);
  const [, , darkness, above, heights] = GRIDS;
  for (const layer of [2, 1, 0]) {
    const [grid, { steps, strength }] = [GRIDS[layer], LAYERS[layer]];
    for (let k = 0; k < grid.length; k++) {
      darkness[k] = strength * Math.min(grid[k], 1) + (grid === darkness ? 0 : darkness[k]);
    }
    if (layer) blur(darkness, steps);
  }
  const texels = new Uint8ClampedArray(4 * darkness.length);
  for (let k = 0; k < darkness.length; k++) {
    if (darkness[k]) texels[4 * k] = 255 * (1 - Math.exp(-1.3 * darkness[k]));
    texels[4 * k + 1] = 255 * above[k];
    texels[4 * k + 2] = (255 * heights[k]) / Math.max(above[k], 1e-9);
  }
  return texels;
}
