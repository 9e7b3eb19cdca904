// Starts the page.

import { bindControls } from "./controls.js";
import { byId } from "./elements.js";
import { bindGestures } from "./gestures.js";
import { bindGraphs } from "./graphs.js";
import { bindKeys } from "./keys.js";
import { bindMenus } from "./menus.js";
import { Player } from "./player.js";
import { announce, bindStage } from "./stage.js";
import { unpacked } from "./unpacking.js";

/** A screen on which the graphs leave room for the machine. */
const ROOMY = "(min-width: 900px) and (min-height: 500px), (min-height: 700px)";

async function start() {
  const player = new Player(await unpacked());
  player.graphs ||= matchMedia(ROOMY).matches;
  // The stage comes last, to be drawn in the room that the others leave.
  for (const bind of [bindControls, bindMenus, bindKeys, bindGestures, bindGraphs, bindStage]) {
    bind(player);
  }
  byId("view").player = player; // for tests, and the browser's console
}

if (globalThis.DecompressionStream) {
  start().catch((error) => {
    announce(`The machine could not be shown: ${error.message}`);
    throw error;
  });
} else {
  announce("This browser is too old for this page. Use one from 2023 or later.");
}
