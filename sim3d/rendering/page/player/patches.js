// Surfaces as small patches spread evenly over them, as in `depth/patches.py`.

const PATCHES = 50000;
/** Multiples of these fill a square more evenly than random numbers do (Roberts' R2 sequence). */
const R2 = [1 / 1.324717957244746, 1 / 1.324717957244746 ** 2];
/** A patch is its place, its normal times its area, and its share of a stretch. */
export const PATCH_LENGTH = 7;

const areaOf = (actor) => actor.areas.reduce((sum, area) => sum + area, 0);

function patchesOf(actor, area) {
  const { vertices, triangles, planes, areas, shares } = actor;
  const count = Math.max(1, Math.round(areaOf(actor) / area));
  const each = areaOf(actor) / count;
  const patches = new Float32Array(PATCH_LENGTH * count);
  for (let k = 0, face = 0, passed = areas[0]; k < count; k++) {
    while (passed < (k + 0.5) * each && face < areas.length - 1) passed += areas[++face];
    const u = (k * R2[0]) % 1;
    const v = (k * R2[1]) % 1;
    const along = u + v > 1 ? 1 - u : u;
    const across = u + v > 1 ? 1 - v : v;
    const at = PATCH_LENGTH * k;
    for (let axis = 0; axis < 3; axis++) {
      const a = vertices[3 * triangles[3 * face] + axis];
      const b = vertices[3 * triangles[3 * face + 1] + axis];
      const c = vertices[3 * triangles[3 * face + 2] + axis];
      patches[at + axis] = a + along * (b - a) + across * (c - a);
      patches[at + 3 + axis] = each * planes[4 * face + axis];
    }
    patches[at + 6] = shares ? shares[triangles[3 * face]] : 0;
  }
  return patches;
}

export function patchesOfEach(actors) {
  const total = actors.reduce((sum, actor) => sum + areaOf(actor), 0);
  return new Map(actors.map((actor) => [actor, patchesOf(actor, total / PATCHES)]));
}
