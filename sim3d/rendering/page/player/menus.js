// The panels that drop from the toolbar: bodies, traces and help.

import { byId, coloured, html } from "./elements.js";

const openers = () => document.querySelectorAll("button[aria-expanded]");

/** Opens one and closes the others, or closes it if it was open. */
export function toggleMenu(id) {
  for (const button of openers()) {
    const menu = byId(button.getAttribute("aria-controls"));
    const opens = menu.id === id && menu.hidden;
    if (!opens && menu.contains(document.activeElement)) button.focus();
    menu.hidden = !opens;
    button.setAttribute("aria-expanded", opens);
    if (opens) menu.focus();
  }
}

/** Fills a list with a checkbox for each name, and keeps them in step with the player. */
function bindChoices(player, id, choices, isOn, turn) {
  for (const [name, colour] of choices) {
    const box = html("input", { type: "checkbox" });
    const swatch = colour ? [coloured(html("i", { class: "swatch" }), colour)] : [];
    byId(id).append(html("label", {}, box, ...swatch, html("span", {}, name)));
    box.addEventListener("change", () => turn(name, box.checked));
    player.watch(() => {
      box.checked = isOn(name);
    });
  }
}

export function bindMenus(player) {
  for (const button of openers()) {
    button.addEventListener("click", () => toggleMenu(button.getAttribute("aria-controls")));
  }
  byId("view").addEventListener("pointerdown", () => toggleMenu(null));
  const { machines } = player.data;
  const bodies = machines.flatMap(({ groups }) => groups.filter(({ body }) => body !== null));
  bindChoices(
    player,
    "bodies",
    new Map(bodies.map(({ body, colour }) => [body, colour])),
    (body) => !player.hidden.has(body),
    (body, isOn) => player.include("hidden", body, !isOn),
  );
  bindChoices(
    player,
    "traces",
    new Map(machines.flatMap(({ points }) => points.map(({ name }) => [name]))),
    (point) => player.traced.has(point),
    (point, isOn) => player.include("traced", point, isOn),
  );
}
