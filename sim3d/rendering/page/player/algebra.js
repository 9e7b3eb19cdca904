// Vectors are arrays of three numbers. Matrices are of sixteen, by columns, as WebGL has them.

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
export const scaled = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** a + factor b */
export function plus(a, b, factor = 1) {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export const mixed = (a, b, share) => a.map((value, k) => value + share * (b[k] - value));

/** One of the vectors that lie end to end in a long array. */
export const vectorAt = (array, k) => [array[3 * k], array[3 * k + 1], array[3 * k + 2]];

/** X times a point, or times a direction if w is 0. */
export function moved(X, [x, y, z], w = 1) {
  return [0, 1, 2].map((k) => X[k] * x + X[4 + k] * y + X[8 + k] * z + X[12 + k] * w);
}

/** The transform whose rotation or stretch has these rows, followed by a shift. */
export function fromRows([a, b, c], shift = [0, 0, 0]) {
  return [a[0], b[0], c[0], 0, a[1], b[1], c[1], 0, a[2], b[2], c[2], 0, ...shift, 1];
}

export function product(A, B) {
  return [0, 4, 8, 12].flatMap((k) => [...moved(A, B.slice(k, k + 3), B[k + 3]), B[k + 3]]);
}

export function inverse(X) {
  const [a, b, c, shift] = [0, 4, 8, 12].map((k) => X.slice(k, k + 3));
  const volume = dot(a, cross(b, c));
  const rows = [cross(b, c), cross(c, a), cross(a, b)].map((row) => scaled(row, 1 / volume));
  return fromRows(
    rows,
    rows.map((row) => -dot(row, shift)),
  );
}

/** A colour written #rrggbb, as three numbers from 0 to 1. */
export function rgb(colour) {
  return [1, 3, 5].map((k) => Number.parseInt(colour.slice(k, k + 2), 16) / 255);
}
