"""Solids as VTK actors, lit as in a studio.

The lights are worked out once a vertex, not once a pixel as VTK does. On finely faceted parts it
looks the same, and without a GPU it is several times quicker.
"""

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkRenderingCore import vtkActor
from vtkmodules.vtkRenderingOpenGL2 import vtkOpenGLPolyDataMapper

from sim3d.model.arrays import Array
from sim3d.model.parts import Look
from sim3d.rendering.themes import rgb
from sim3d.solids.meshes import Surface

# Directions are the camera's: x right, y up, z towards the viewer.
_LIGHTS = """
  vec3 n = normalize(normalMatrix * normalMC);
  float key = max(dot(n, vec3(-0.42, 0.66, 0.62)), 0.0);
  float fill = max(dot(n, vec3(0.80, -0.12, 0.59)), 0.0);
  float sky = 0.5 + 0.5 * n.y;
  float gleam = max(dot(n, vec3(-0.233, 0.367, 0.900)), 0.0);
  float edge = max(dot(n, vec3(0.66, 0.50, 0.56)), 0.0);
  shade = vec2(0.25 + 0.16 * sky + 0.48 * key + 0.2 * fill + 0.24 * max(n.z, 0.0),
               0.26 * pow(gleam, 36.0) + 0.05 * pow(gleam, 5.0) + 0.13 * pow(edge, 20.0));
"""
_PIXELS = """//VTK::System::Dec
//VTK::Output::Dec
uniform vec3 diffuseColorUniform;
uniform float opacityUniform;
in vec2 shade;
void main() { gl_FragData[0] = vec4(diffuseColorUniform * shade.x + shade.y, opacityUniform); }
"""
_IN_FRONT = "gl_Position.z = 0.01 * gl_Position.z - 0.985 * gl_Position.w;"


def polydata(surface: Surface) -> vtkPolyData:
    points, cells, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(surface.vertices, deep=True))
    cells.SetData(3, numpy_to_vtkIdTypeArray(surface.triangles.ravel(), deep=True))
    data.SetPoints(points)
    data.SetPolys(cells)
    data.GetPointData().SetNormals(numpy_to_vtk(surface.normals.astype(np.float32), deep=True))
    return data


def solid_actor(surface: Surface, look: Look, *, in_front: bool = False) -> vtkActor:
    """An actor for a closed surface. One `in_front` shows through whatever would hide it."""
    mapper, actor = vtkOpenGLPolyDataMapper(), vtkActor()
    mapper.SetInputData(polydata(surface))
    mapper.StaticOn()
    actor.SetMapper(mapper)
    actor.SetUserMatrix(vtkMatrix4x4())
    actor.GetProperty().BackfaceCullingOn()
    actor.GetProperty().SetColor(*rgb(look.colour))
    actor.GetProperty().SetOpacity(look.opacity)

    shader = actor.GetShaderProperty()
    declare, position = "//VTK::Normal::Dec", "//VTK::PositionVC::Impl"
    shader.AddVertexShaderReplacement(declare, True, f"{declare}\nout vec2 shade;", False)
    code = f"{position}\n{_LIGHTS}\n{_IN_FRONT if in_front else ''}"
    shader.AddVertexShaderReplacement(position, True, code, False)
    shader.SetFragmentShaderCode(_PIXELS)
    return actor


def place(actor: vtkActor, X_WB: Array) -> None:
    actor.GetUserMatrix().DeepCopy(X_WB.ravel().tolist())
