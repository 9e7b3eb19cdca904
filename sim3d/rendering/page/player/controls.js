// The toolbar, the playing controls and the parameter's slider.

import { readoutOf, withUnit } from "./columns.js";
import { byId, html, setAttributes, setText } from "./elements.js";
import { SPEEDS } from "./player.js";

function onClick(id, action) {
  byId(id).addEventListener("click", (event) => {
    if (event.detail) byId("view").focus(); // so that Space goes on playing and pausing
    action();
  });
}

function bindSwitch(player, id, isOn, toggle) {
  onClick(id, toggle);
  player.watch(() => setAttributes(byId(id), { "aria-pressed": isOn() }));
}

function bindTheme(player) {
  const isDark = () => player.theme === "dark";
  bindSwitch(player, "dark", isDark, () => player.toggleTheme());
  const { style } = document.documentElement;
  player.watch(() => {
    if (style.colorScheme === player.theme) return;
    const theme = player.data.themes[player.theme];
    style.colorScheme = player.theme;
    style.setProperty("--accent", theme.curves[0]);
    for (const name of ["background", "ink", "faint", "grid"]) {
      style.setProperty(`--${name}`, theme[name]);
    }
  });
}

function bindViews(player) {
  const list = byId("views");
  for (const view of Object.keys(player.data.views)) list.append(html("option", {}, view));
  list.addEventListener("change", () => player.lookFrom(list.value));
  onClick("fit", () => player.fit());
  player.watch(() => {
    const bearing = String([player.camera.azimuth, player.camera.elevation]);
    const named = Object.entries(player.data.views).find((view) => String(view[1]) === bearing);
    if (list.value !== (named?.[0] ?? "")) list.value = named?.[0] ?? "";
  });
}

function bindPlaying(player) {
  const [scrubber, speeds] = [byId("phase"), byId("speed")];
  for (const speed of SPEEDS) {
    speeds.append(html("option", {}, speed === "real" ? "Real" : `${speed}×`));
  }
  onClick("play", () => player.toggle("playing"));
  scrubber.addEventListener("input", () => player.seek(scrubber.value / scrubber.max));
  speeds.addEventListener("change", () => player.change({ speed: SPEEDS[speeds.selectedIndex] }));
  let [machine, readout, speed] = [];
  player.watch(() => {
    if (machine !== player.machine) readout = readoutOf(player.machine.data.graphs.drive);
    if (speed !== player.speed) speeds.selectedIndex = SPEEDS.indexOf(player.speed);
    ({ machine, speed } = player);
    setAttributes(byId("play"), { "aria-label": player.playing ? "Pause" : "Play" });
    scrubber.value = player.phase * scrubber.max;
    setAttributes(scrubber, {
      "aria-valuetext": player.playing ? "playing" : readout(player.phase),
    });
    setText(byId("drive"), readout(player.phase));
  });
}

function bindSlider(player, { name, meaning, unit, values }) {
  const slider = byId("parameter");
  byId("sweep").hidden = false;
  byId("parameter-name").textContent = name;
  byId("sweep").title = meaning;
  slider.max = values.length - 1;
  slider.addEventListener("input", () => player.choose(Number(slider.value)));
  player.watch(() => {
    const text = withUnit(String(Number(values[player.chosen].toPrecision(10))), unit);
    slider.value = player.chosen;
    setAttributes(slider, { "aria-valuetext": text });
    setText(byId("parameter-value"), text);
  });
}

export function bindControls(player) {
  for (const name of ["exploded", "graphs"]) {
    const isOn = () => player[name];
    bindSwitch(player, `toggle-${name}`, isOn, () => player.toggle(name));
  }
  bindTheme(player);
  bindViews(player);
  bindPlaying(player);
  if (player.data.slider) bindSlider(player, player.data.slider);
}
