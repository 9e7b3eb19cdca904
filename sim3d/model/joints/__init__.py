"""The types of joint, a module for each. Importing a type here registers it."""

from sim3d.model.joints.belt import Belt as Belt
from sim3d.model.joints.cam import Cam as Cam
from sim3d.model.joints.curved_slot import CurvedSlot as CurvedSlot
from sim3d.model.joints.cylindrical import Cylindrical as Cylindrical
from sim3d.model.joints.gear import Gear as Gear
from sim3d.model.joints.geneva import Geneva as Geneva
from sim3d.model.joints.joint import JOINT_TYPES as JOINT_TYPES
from sim3d.model.joints.joint import Geometry as Geometry
from sim3d.model.joints.joint import Joint as Joint
from sim3d.model.joints.planar import Planar as Planar
from sim3d.model.joints.prismatic import Prismatic as Prismatic
from sim3d.model.joints.rack import Rack as Rack
from sim3d.model.joints.revolute import Revolute as Revolute
from sim3d.model.joints.revolute import hinges_at_shared_points as hinges_at_shared_points
from sim3d.model.joints.screw import Screw as Screw
from sim3d.model.joints.slot import Slot as Slot
from sim3d.model.joints.spherical import Spherical as Spherical
from sim3d.model.joints.universal import Universal as Universal
