// Turning, panning and zooming with a mouse, a pen or fingers.

import { byId } from "./elements.js";

/** The turn for a drag across the picture's shorter side, in degrees. */
const DRAG_DEGREES = 200;
/** A wheel doubles the size in this many pixels. A touchpad's pinch comes as a finer wheel. */
const WHEEL_PIXELS = 500;
const PINCH_PIXELS = 100;
const LINE_PIXELS = 30;

/** The middle of the pointers, and their mean distance from it. */
function gripOf(pointers) {
  const places = [...pointers.values()];
  const mean = (measure) => places.reduce((sum, place) => sum + measure(place), 0) / places.length;
  const [x, y] = [mean((place) => place.x), mean((place) => place.y)];
  return { x, y, spread: mean((place) => Math.hypot(place.x - x, place.y - y)) };
}

export function bindGestures(player) {
  const canvas = byId("view");
  const pointers = new Map();

  /** From the middle of the picture, to the right and up, in its heights. */
  const placeOf = ({ clientX, clientY }) => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return { x: (clientX - left - width / 2) / height, y: 0.5 - (clientY - top) / height };
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, placeOf(event));
  });
  for (const type of ["pointerup", "pointercancel"]) {
    canvas.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = gripOf(pointers);
    const after = gripOf(pointers.set(event.pointerId, placeOf(event)));
    const [left, down] = [before.x - after.x, before.y - after.y];
    player.moveCamera((camera) => {
      if (pointers.size === 1 && event.buttons === 1 && !event.shiftKey) {
        const degrees = DRAG_DEGREES / Math.min(1, camera.aspect);
        camera.orbit(degrees * left, degrees * down);
        return;
      }
      camera.pan(left, down);
      if (before.spread && after.spread)
        camera.zoom(after.spread / before.spread, after.x, after.y);
    });
  });

  const zoom = (event) => {
    // Within another page, the wheel scrolls that page until this one is clicked.
    if (window.parent !== window && !document.hasFocus() && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? LINE_PIXELS : 1);
    const { x, y } = placeOf(event);
    const factor = 2 ** (-pixels / (event.ctrlKey ? PINCH_PIXELS : WHEEL_PIXELS));
    player.moveCamera((camera) => camera.zoom(factor, x, y));
  };
  canvas.addEventListener("wheel", zoom, { passive: false });
  canvas.addEventListener("dblclick", () => player.fit());
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
}
