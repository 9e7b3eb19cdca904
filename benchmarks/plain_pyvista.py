"""The peer for rendering: what one would write with PyVista's defaults."""

import numpy as np
import pyvista as pv

from sim3d.rendering.options import RenderOptions
from sim3d.rendering.scene.camera import VIEW_ANGLE
from sim3d.rendering.video.film import Film


def _polydata(surface):
    mesh = pv.PolyData.from_regular_faces(surface.vertices, surface.triangles)
    mesh.point_data.active_normals = surface.normals.astype(np.float32)
    return mesh


class PlainScript:
    """Takes sim3d's meshes, colours, poses and camera beforehand, so that they cost it no time."""

    def __init__(self, mechanism, frames, size):
        options = RenderOptions(frames=frames, size=size)
        film = Film.plan(mechanism, options, still=False)
        scene, self.camera, self.size = film.scene, film.camera(size), size
        self.drive = film.motion.shown("drive")
        actors = list(scene.actors())
        self.meshes = [(_polydata(a.surface), a.look.colour, a.look.opacity) for a in actors]
        self.curves = scene.curves()
        self.poses = []
        for frame in range(frames):
            scene.show(film.motion, frame)
            self.poses.append([a.X_WB for a in actors])

    def _plotter(self, size):
        plotter = pv.Plotter(off_screen=True, window_size=list(size))
        actors = [plotter.add_mesh(mesh, color=c, opacity=o) for mesh, c, o in self.meshes]
        for curve in self.curves:
            plotter.add_mesh(
                pv.lines_from_points(curve.points).tube(radius=curve.radius, n_sides=8),
                color=curve.colour,
            )
        for actor in actors:
            actor.prop.interpolation = "phong"  # what smooth_shading=True sets
        plotter.camera_position = [self.camera.position, self.camera.target, self.camera.up]
        plotter.camera.view_angle = VIEW_ANGLE
        plotter.camera_set = True

        def pose(frame):
            for actor, matrix in zip(actors, self.poses[frame], strict=True):
                actor.user_matrix = matrix
            plotter.renderer.reset_camera_clipping_range()

        return plotter, pose

    def movie(self, path):
        plotter, pose = self._plotter(self.size)
        plotter.open_movie(str(path), framerate=30)
        for frame in range(len(self.poses)):
            pose(frame)
            plotter.write_frame()
        plotter.close()

    def still(self, frame, scale=1):
        plotter, pose = self._plotter([scale * side for side in self.size])
        pose(frame)
        image = np.array(plotter.screenshot())
        plotter.close()
        return image
