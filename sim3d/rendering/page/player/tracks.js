// Poses between the keys that `tracks.py` wrote. A phase runs from 0 to 1 over the cycle.

import { dot, fromRows, mixed, plus, scaled } from "./algebra.js";

const KEY_LENGTH = 9;

export const keyCount = (track) => track.keys.length / KEY_LENGTH;

/** The sample before a phase, the one after it, and the share of the way between them. */
export function between(count, phase) {
  const place = phase * (count - 1);
  const before = Math.floor(place);
  return [before, Math.min(before + 1, count - 1), place - before];
}

function slerp(a, b, share) {
  const angle = Math.acos(Math.min(1, dot(a, b) + a[3] * b[3]));
  const [u, v] = [1 - share, share].map((part) => (angle > 1e-4 ? Math.sin(part * angle) : part));
  const sum = a.map((value, k) => u * value + v * b[k]);
  const length = Math.hypot(...sum);
  return sum.map((value) => value / length);
}

function rotationRows([x, y, z, w]) {
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
  ];
}

export function poseAt(track, phase, offset = [0, 0, 0]) {
  const [before, after, part] = between(keyCount(track), phase);
  const share = track.jumps.includes(before) ? Math.round(part) : part;
  const [a, b] = [before, after].map((k) => [
    ...track.keys.subarray(KEY_LENGTH * k, KEY_LENGTH * (k + 1)),
  ]);
  const key = mixed(a, b, share);
  const [scale, stretch] = key.slice(7);
  const turn = slerp(a.slice(3, 7), b.slice(3, 7), share);
  const rows = rotationRows(turn).map((row) => scaled(row, scale));
  const pivot = rows.map((row) => dot(row, track.pivot));
  return { X_WB: fromRows(rows, plus(plus(key, offset), pivot, -1)), stretch };
}
