// One machine of the page, as it stands now. Its data is what `machine.py` wrote.

import { cross, dot, mixed, moved, plus, rgb, scaled, vectorAt } from "./algebra.js";
import { keyCount, poseAt } from "./tracks.js";

/** A path is drawn through this many places for each key of its body, up to a limit. */
const PLACES_A_KEY = 2;
const MOST_PLACES = 8000;

/** For each triangle: its unit normal, its plane's offset, and apart from those its area. */
function facesOf({ vertices, triangles }) {
  const count = triangles.length / 3;
  const [planes, areas] = [new Float32Array(4 * count), new Float64Array(count)];
  const [u, v] = [new Float64Array(3), new Float64Array(3)];
  for (let face = 0; face < count; face++) {
    const a = 3 * triangles[3 * face];
    for (let k = 0; k < 3; k++) {
      u[k] = vertices[3 * triangles[3 * face + 1] + k] - vertices[a + k];
      v[k] = vertices[3 * triangles[3 * face + 2] + k] - vertices[a + k];
    }
    const normal = cross(u, v);
    areas[face] = Math.sqrt(dot(normal, normal)) / 2;
    for (let k = 0; k < 3 && areas[face]; k++) {
      const part = normal[k] / (2 * areas[face]);
      planes[4 * face + k] = part;
      planes[4 * face + 3] -= part * vertices[a + k];
    }
  }
  return { planes, areas };
}

function isShown(group, { hidden, apart }) {
  const isNeeded = group.needs.every((bodies) => bodies.some((body) => !hidden.has(body)));
  return isNeeded && (group.body !== null || apart === 0);
}

/** Points that enclose what a machine's data shows, through the whole cycle. */
export function extentOf(data, state) {
  return data.groups
    .filter((group) => isShown(group, state))
    .flatMap(({ reach, offset }) =>
      Array.from({ length: reach.length / 3 }, (_, k) =>
        plus(vectorAt(reach, k), offset, state.apart),
      ),
    );
}

export class Machine {
  #paths = new Map();

  constructor(data, ground) {
    this.data = data;
    this.ground = ground;
    this.groups = data.groups.map((group) => ({ ...group, still: keyCount(group.track) === 1 }));
    this.actors = this.groups.flatMap((group) =>
      group.actors.map((actor) => ({ ...actor, ...facesOf(actor), rgb: rgb(actor.colour), group })),
    );
    const everywhere = [0, 1].flatMap((apart) => extentOf(data, { hidden: new Set(), apart }));
    const furthest = everywhere.reduce((most, point) => Math.max(most, Math.hypot(...point)), 0);
    this.radius = furthest + data.size / 4;
  }

  /** Poses everything, and chooses what is shown. */
  show(state) {
    for (const group of this.groups) {
      group.shown = isShown(group, state);
      Object.assign(group, poseAt(group.track, state.phase, scaled(group.offset, state.apart)));
    }
    const { framed, frameless } = this.data.backdrops;
    const [together, apart] = state.hidden.has(this.ground) ? frameless : framed;
    const nearer = state.apart < 0.5 ? together : apart;
    const isOnePlane = dot(together.normal, apart.normal) > 0.5;
    const X_WP = isOnePlane ? mixed(together.X_WP, apart.X_WP, state.apart) : nearer.X_WP;
    this.backdrop = { ...nearer, X_WP };
    this.traces = this.tracesOf(state);
  }

  /** Each traced point's path, and its place on that. */
  tracesOf({ traced, phase, apart }) {
    return this.data.points
      .filter((point) => traced.has(point.name))
      .map((point) => ({
        path: this.#pathOf(point).map((place) => plus(place, point.offset, apart)),
        place: plus(this.#placeOf(point, phase), point.offset, apart),
      }));
  }

  #placeOf(point, phase) {
    return moved(poseAt(this.groups[point.group].track, phase).X_WB, point.place);
  }

  #pathOf(point) {
    if (!this.#paths.has(point)) {
      const keys = keyCount(this.groups[point.group].track);
      const length = Math.min(PLACES_A_KEY * keys, MOST_PLACES);
      const path = Array.from({ length }, (_, k) => this.#placeOf(point, k / (length - 1)));
      this.#paths.set(point, path);
    }
    return this.#paths.get(point);
  }
}
