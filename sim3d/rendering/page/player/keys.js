// The keyboard. One table gives both what a key does and its line in the help.

import { byId, html } from "./elements.js";
import { toggleMenu } from "./menus.js";

const TURN_DEGREES = 5;
const PAN_SHARE = 0.04;
const ZOOM_FACTOR = 1.15;
const STEP_SHARE = 1 / 360;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Rows of the keys as they are shown, what they do, and an action for each key. */
function shortcutsOf(player) {
  const { views, slider } = player.data;
  const arrows = (prefix, move) =>
    Object.fromEntries(
      Object.entries(ARROWS).map(([key, way]) => [
        prefix + key,
        () => player.moveCamera((camera) => move(camera, ...way)),
      ]),
    );
  const turn = (camera, x, y) => camera.orbit(TURN_DEGREES * x, TURN_DEGREES * y);
  const pan = (camera, x, y) => camera.pan(PAN_SHARE * x, PAN_SHARE * y);
  const zoom = (power) => () => player.moveCamera((camera) => camera.zoom(ZOOM_FACTOR ** power));
  const step = (way) => () => player.step(way * STEP_SHARE);
  const hasten = (way) => () => player.hasten(way);
  const slide = (way) => () => player.choose(player.chosen + way);
  const looks = Object.keys(views).map((view, k) => [k + 1, () => player.lookFrom(view)]);
  return [
    ["Space", "Play or pause", { " ": () => player.toggle("playing") }],
    [", .", "Step back or on", { ",": step(-1), ".": step(1) }],
    ["Home", "Go to the start", { Home: () => player.seek(0) }],
    ["[ ]", "Slower or faster", { "[": hasten(-1), "]": hasten(1) }],
    ...(slider ? [["J K", `Change ${slider.name}`, { j: slide(-1), k: slide(1) }]] : []),
    ["← → ↑ ↓", "Turn", arrows("", turn)],
    ["Shift arrows", "Pan", arrows("Shift+", pan)],
    ["+ −", "Zoom", { "+": zoom(1), "=": zoom(1), "-": zoom(-1) }],
    [`1–${looks.length}`, Object.keys(views).join(", "), Object.fromEntries(looks)],
    ["F", "Fit the whole motion", { f: () => player.fit() }],
    ["O", "Without perspective", { o: () => player.toggleOrthographic() }],
    ["E", "Explode", { e: () => player.toggle("exploded") }],
    ["B", "Bodies", { b: () => toggleMenu("bodies") }],
    ["T", "Traces", { t: () => player.toggleTraces() }],
    ["G", "Graphs", { g: () => player.toggle("graphs") }],
    ["D", "Dark or light", { d: () => player.toggleTheme() }],
    ["?", "This help", { "?": () => toggleMenu("help"), Escape: () => toggleMenu(null) }],
  ];
}

/** Whether the control that has the focus needs this key for itself. */
function isTaken({ target, key }) {
  const moves = key in ARROWS || key === "Home";
  if (target.matches("select")) return moves || key === " ";
  if (target.matches("[type=range], section")) return moves;
  return key === " " && target.matches("button, input");
}

export function bindKeys(player) {
  const shortcuts = shortcutsOf(player);
  for (const [keys, what] of shortcuts) {
    const caps = keys.split(" ").map((key) => html("kbd", {}, key));
    byId("keys").append(html("dt", {}, ...caps), html("dd", {}, what));
  }
  const actions = new Map(shortcuts.flatMap((row) => Object.entries(row[2])));
  document.addEventListener("keydown", (event) => {
    // Some layouts reach the brackets through AltGr, which counts as both Ctrl and Alt.
    const isChord = event.metaKey || event.ctrlKey !== event.altKey;
    if (isChord || isTaken(event)) return;
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const action = (event.shiftKey && actions.get(`Shift+${key}`)) || actions.get(key);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
