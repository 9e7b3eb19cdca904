// A column's values through the cycle, and how they are written.

import { between } from "./tracks.js";

/** Significant figures of a column's largest value. */
const FIGURES = 4;
/** Values that differ by less than this are alike but for rounding. */
const ROUNDING = 1e-9;

export const sampleOf = (column, k) => column.base + column.values[k];

export function valueAt(column, phase) {
  const [before, after, share] = between(column.values.length, phase);
  const value = sampleOf(column, before);
  return share ? value + share * (sampleOf(column, after) - value) : value;
}

/** The least and the greatest of the finite values of some columns. They always differ. */
export function limitsOf(columns) {
  let [low, high] = [Infinity, -Infinity];
  for (const { base, values } of columns) {
    for (const value of values.filter(Number.isFinite)) {
      low = Math.min(low, base + value);
      high = Math.max(high, base + value);
    }
  }
  if (low > high) return [-1, 1];
  const peak = Math.max(-low, high);
  if (high - low > ROUNDING * Math.max(peak, 1)) return [low, high];
  const room = peak > ROUNDING ? peak / 20 : 1;
  return [low - room, high + room];
}

/** With as many decimals as `resolution` needs, and a true minus sign. */
export function written(value, resolution) {
  if (!Number.isFinite(value)) return "–";
  const order = Math.floor(Math.log10(resolution) + ROUNDING);
  const rounded = Math.round(value / 10 ** order) * 10 ** order || 0;
  const isExtreme = rounded !== 0 && (order < -6 || Math.abs(rounded) >= 1e7);
  const text = isExtreme
    ? Number(rounded.toPrecision(12)).toExponential()
    : rounded.toFixed(order < -6 ? 0 : Math.max(0, -order));
  return text.replaceAll("-", "−");
}

export const withUnit = (text, unit) => (unit === "deg" ? `${text}°` : `${text} ${unit}`.trim());

/** Writes a column's value at a phase, in figures that keep their places as they change. */
export function readoutOf(column) {
  const [low, high] = limitsOf([column]);
  const resolution = Math.max(-low, high) / 10 ** (FIGURES - 1);
  return (phase) => withUnit(written(valueAt(column, phase), resolution), column.unit);
}

/** At least two round values between two limits, and about `count`. */
export function ticksOf([low, high], count, unit) {
  const least = (high - low) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const angles = unit === "deg" && least > 10 ? [15, 30, 45, 90, 180, 360, 720] : [];
  const step = [...angles, ...[1, 2, 5, 10].map((k) => k * power)].find((each) => each >= least);
  const [first, last] = [Math.ceil(low / step - 1e-6), Math.floor(high / step + 1e-6)];
  if (last <= first) return ticksOf([low, high], count + 1, unit);
  return Array.from({ length: last - first + 1 }, (_, k) => {
    const value = (first + k) * step;
    return { value, label: written(value, angles.length ? 1 : step) };
  });
}
