// The graphs beside the machine.

import { Chart } from "./chart.js";
import { byId, html } from "./elements.js";

function chartsOf(player) {
  const { against, panels } = player.machine.data.graphs;
  const every = player.data.machines.map(({ graphs }) => graphs);
  const colours = player.data.themes[player.theme].curves;
  return panels.map((panel, number) => {
    const curves = panel.curves.map((own, k) => ({ ...own, colour: colours[k % colours.length] }));
    const kin = {
      across: every.map((graphs) => graphs.against),
      curves: every.flatMap((graphs) => graphs.panels[number]?.curves ?? []),
    };
    return new Chart(against, { ...panel, curves }, kin, (phase) => player.seek(phase));
  });
}

export function bindGraphs(player) {
  const side = byId("graphs");
  let [charts, drawn] = [[], ""];
  player.watch(() => {
    side.hidden = !player.graphs;
    if (side.hidden) return;
    if (drawn !== `${player.chosen} ${player.theme}`) {
      drawn = `${player.chosen} ${player.theme}`;
      charts = chartsOf(player);
      const { name, unit } = player.machine.data.graphs.against;
      const heading = html("p", {}, unit ? `${name} [${unit}]` : name);
      side.replaceChildren(...charts.map(({ element }) => element), heading);
    }
    for (const chart of charts) chart.show(player.phase);
  });
  new ResizeObserver(() => player.change()).observe(side);
}
