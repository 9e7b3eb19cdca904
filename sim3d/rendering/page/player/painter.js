// Draws a machine, in the order and with the shaders of `opengl/painter.py`.

import { rgb } from "./algebra.js";
import { LinePainter } from "./lines.js";
import { Program } from "./programs.js";
import { ShadowPainter } from "./shadows.js";
import { SolidPainter } from "./solids.js";
import { Store } from "./store.js";

/** The width of an edge line, as a share of the picture's shorter side. */
const EDGE_WIDTH = 1.2 / 720;
/** The radii of a path and of its dot, as shares of the machine's size. */
const PATH_RADIUS = 0.0017;
const DOT_RADIUS = 0.006;

export class Painter {
  #gl;
  #programs;
  #store;
  #machine;
  #solids;
  #shadows;
  #lines;

  constructor(gl, shaders) {
    this.#gl = gl;
    this.#store = new Store(gl);
    this.#programs = {
      plain: new Program(gl, shaders.solid),
      creased: new Program(gl, shaders.solid, "#define CREASES\n"),
      line: new Program(gl, shaders.line),
      backdrop: new Program(gl, shaders.backdrop),
      frame: new Program(gl, shaders.frame),
    };
    // A line's corners agree on its flat values, and Metal and Direct3D are slow to take the last.
    const provoking = gl.getExtension("WEBGL_provoking_vertex");
    provoking?.provokingVertexWEBGL(provoking.FIRST_VERTEX_CONVENTION_WEBGL);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  #load(machine) {
    const [store, programs] = [this.#store, this.#programs];
    store.release();
    this.#machine = machine;
    this.#solids = new SolidPainter(store, programs, machine.actors);
    this.#shadows = new ShadowPainter(store, programs, this.#solids, machine.actors);
    this.#lines = new LinePainter(store, programs.line);
  }

  paint(machine, camera, theme) {
    if (machine !== this.#machine) this.#load(machine);
    const gl = this.#gl;
    const pixels = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    gl.viewport(0, 0, ...pixels);
    gl.depthMask(true);
    gl.clearColor(...rgb(theme.background), 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    const view = { X_CW: camera.X_CW, projection: camera.projection(machine.radius), pixels };
    for (const program of Object.values(this.#programs)) program.use(view);

    const shown = machine.actors.filter((actor) => actor.group.shown);
    for (const isOpaque of [true, false]) {
      const actors = shown.filter((actor) => (actor.opacity === 1) === isOpaque);
      this.#solids.paint(actors);
      const width = EDGE_WIDTH * Math.min(...pixels);
      for (const actor of actors) this.#lines.addEdges(actor, camera.eye, width);
      if (isOpaque) {
        this.#shadows.paint(machine.backdrop, shown, camera.eye, theme);
        this.#addTraces(camera, rgb(theme.trace), pixels[1] / camera.height);
      }
      this.#lines.paint();
    }
  }

  #addTraces(camera, colour, pixelsALength) {
    const { size } = this.#machine.data;
    for (const { path, place } of this.#machine.traces) {
      this.#lines.addPath(path, colour, 2 * PATH_RADIUS * size * pixelsALength);
      this.#lines.addDot(place, camera, colour, DOT_RADIUS * size, pixelsALength);
    }
  }
}
