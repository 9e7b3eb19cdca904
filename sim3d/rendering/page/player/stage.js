// The canvas: its size, its WebGL context, and what is said when there is none.

import { byId } from "./elements.js";
import { Painter } from "./painter.js";

/** More pixels than this to a CSS pixel cost a phone much, and show nothing more. */
const MOST_DENSITY = 2;
const NO_WEBGL =
  "This page draws with WebGL 2, which this browser lacks or has turned off. Turn on its " +
  "hardware acceleration, or open the page in a current Chrome, Edge, Firefox or Safari.";
const LOST = "The browser has stopped this drawing. If it does not come back, reload the page.";

export function announce(message) {
  byId("message").textContent = message;
  byId("message").hidden = !message;
}

export function bindStage(player) {
  const canvas = byId("view");
  const gl = canvas.getContext("webgl2");
  if (!gl) {
    byId("hint").hidden = true;
    announce(NO_WEBGL);
    return;
  }
  let painter = new Painter(gl, player.data.shaders);
  announce("");

  const paint = () => {
    const density = Math.min(devicePixelRatio, MOST_DENSITY);
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.round(side * density),
    );
    if (!(width && height) || gl.isContextLost()) return;
    if (width !== canvas.width || height !== canvas.height)
      Object.assign(canvas, { width, height });
    if (width / height !== player.camera.aspect) player.resize(width / height);
    painter.paint(player.machine, player.camera, player.data.themes[player.theme]);
  };
  player.watch(paint);
  new ResizeObserver(() => player.change()).observe(canvas);
  canvas.addEventListener("webglcontextlost", (event) => {
    event.preventDefault(); // which asks to have it back
    announce(LOST);
  });
  canvas.addEventListener("webglcontextrestored", () => {
    painter = new Painter(gl, player.data.shaders);
    announce("");
    player.change();
  });
}
