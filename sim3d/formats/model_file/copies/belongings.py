"""What a copy brings besides its linkage: looks, shapes, columns, masses and loads."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from sim3d.errors import InputError
from sim3d.formats.documents import Document
from sim3d.formats.model_file.copies.merging import Twin
from sim3d.formats.model_file.copies.placing import Copy
from sim3d.formats.model_file.copies.translation import Translation
from sim3d.kinematics.columns import column_names
from sim3d.model.arrays import Z, as_vector
from sim3d.model.expressions import Formula, weighted_sum
from sim3d.model.loads import Load, Loading, Mass, Motor, Payload, Push, Resistance, Spring
from sim3d.model.mechanism import GROUND, Mechanism
from sim3d.model.parts import Look, OwnMesh, Sizes
from sim3d.model.styling import Shape, Styling

Item = TypeVar("Item")


def _by_body(copy: Copy, items: Mapping[str, Item]) -> dict[str, Item]:
    """What is said of a body that is part of ours is not said of ours."""
    return {copy.name(body): item for body, item in items.items() if not copy.shares(body)}


def _shape(copy: Copy, shape: Shape) -> Shape:
    body, turned = shape.body, np.abs(copy.turning(shape.body))
    if shape.type == "box" and not np.allclose(turned, np.round(turned), 0, 1e-9):
        # A box has its edges along the world's axes.
        (x, y, z), signs = shape.size, [(1, 1), (-1, 1), (-1, -1), (1, -1)]
        corners = tuple(as_vector(np.add(shape.at, (i * x / 2, j * y / 2, 0))) for i, j in signs)
        shape = replace(shape, type="outline", corners=corners, axis=Z, width=z, size=(0, 0, 0))
    return replace(
        shape,
        body=copy.body(body),
        at=copy.place(body, shape.at),
        axis=Z if shape.type == "box" else copy.direction(body, shape.axis),
        radius=copy.scale * shape.radius,
        width=copy.scale * shape.width,
        wall=copy.scale * shape.wall,
        size=as_vector(copy.scale * np.round(turned) @ shape.size),
        corners=tuple(copy.place(body, corner) for corner in shape.corners),
    )


def _mesh(copy: Copy, body: str, mesh: OwnMesh) -> OwnMesh:
    rows = (copy.placements[body] @ np.array(mesh.placement)).tolist()
    return replace(mesh, placement=tuple(map(tuple, rows)))


def _with_looks(mechanism: Mechanism, copies: Sequence[Copy]) -> Mechanism:
    looks, meshes, sizes = dict[str, Look](), dict[str, OwnMesh](), dict[str, float]()
    originals, bodies, slides = dict[str, str](), dict[str, str](), dict[str, str]()
    bores, shapes = dict(mechanism.styling.bores), list[Shape]()
    for copy in copies:
        original, styling = copy.original, copy.original.styling
        kinds = {b: original.originals.get(b, f"{original.name}.{b}") for b in original.bodies}
        originals |= _by_body(copy, kinds)
        looks |= _by_body(copy, original.looks)
        meshes |= _by_body(copy, {b: _mesh(copy, b, mesh) for b, mesh in original.meshes.items()})
        bodies |= _by_body(copy, styling.bodies)
        slides |= {copy.name(name): style for name, style in styling.slides.items()}
        bores |= {copy.name(name): copy.scale * bore for name, bore in styling.bores.items()}
        shapes += [_shape(copy, shape) for shape in styling.shapes]
        sizes = {key: copy.scale * x for key, x in vars(original.sizes).items() if x} | sizes
    return replace(
        mechanism,
        originals=originals,
        looks=looks,
        meshes=meshes,
        sizes=Sizes(**sizes),
        styling=Styling(
            bodies=bodies,
            slides={name: x for name, x in slides.items() if name in mechanism.joints},
            bores={name: x for name, x in bores.items() if name in mechanism.joints},
            shapes=tuple(shapes),
        ),
    )


def _mass(copy: Copy, body: str, mass: Mass) -> Mass:
    R = copy.turning(body)
    return replace(
        mass,
        centre=mass.centre and copy.place(body, mass.centre),
        inertia=None if mass.inertia is None else R @ mass.inertia @ R.T,
    )


def _is_plain_steel(mass: Mass) -> bool:
    given = mass.mass, mass.centre, mass.inertia
    return mass.density == Mass.density and all(each is None for each in given)


def _masses(copy: Copy) -> dict[str, Mass]:
    """Those that the original states. Its other bodies are of our material."""
    masses, tables = copy.original.loading.masses, copy.original.source.tables
    return {
        body: _mass(copy, body, mass)
        for body, mass in masses.items()
        if "material" in tables or body in tables.get("masses", {}) or not _is_plain_steel(mass)
    }


def _push(push: Push, translation: Translation) -> Push:
    copy, parts = translation.copy, [translation.formula(each) for each in push.components]
    trees = {str(k): part.expression.tree for k, part in enumerate(parts)}

    def along(row: Sequence[float], like: Formula) -> Formula:
        total = like.expression.with_tree(weighted_sum({str(k): x for k, x in enumerate(row) if x}))
        return replace(like, expression=total.substituted(trees.__getitem__))

    R = copy.R_WM * (1 if push.at else copy.handedness)
    at = push.at and copy.place(push.body, push.at)
    return Push(copy.body(push.body), at, tuple(map(along, R.tolist(), parts)))


def _coordinate(joint: str, value: float, translation: Translation) -> float:
    """A value of the original's hinge or slide, as one of ours."""
    copy = translation.copy
    (_, sign), posed = translation.joint(joint), translation.posed(f"{joint}.q")
    slides = copy.original.joints[joint].slide
    return sign * (copy.scale * (value - posed) if slides else value - math.radians(posed))


def _resistances(translation: Translation) -> Iterator[tuple[str, Resistance]]:
    for joint, each in translation.copy.original.loading.resistances.items():
        low, high = sorted(_coordinate(joint, end, translation) for end in each.stops)
        yield translation.joint(joint)[0], replace(each, stops=(low, high))


def _spring(spring: Spring, translation: Translation) -> Spring:
    copy = translation.copy
    if not isinstance(spring.ends, str):
        a, b = map(copy.name, spring.ends)
        return replace(spring, ends=(a, b), rest=copy.scale * spring.rest)
    rest = _coordinate(spring.ends, spring.rest, translation)
    return replace(spring, ends=translation.joint(spring.ends)[0], rest=rest)


def _loads(translation: Translation) -> Iterator[Load]:
    copy = translation.copy
    for load in copy.original.loading.loads:
        if isinstance(load, Payload):
            yield Payload(copy.body(load.body), _mass(copy, load.body, load.mass))
        elif isinstance(load, Motor):
            name, sign = translation.joint(load.joint)
            yield Motor(name, sign * load.stall_torque, sign * load.free_speed)
        else:
            yield _push(load, translation) if isinstance(load, Push) else _spring(load, translation)
    for body, mass in _masses(copy).items():
        if body in copy.merged and copy.merged[body] != GROUND and mass.mass:
            places = [copy.place(body, copy.original.points[p]) for p in copy.original.bodies[body]]
            centre = mass.centre or as_vector(np.mean(places or [copy.p_WM], axis=0))
            inertia = np.zeros((3, 3)) if mass.inertia is None else mass.inertia
            yield Payload(copy.body(body), Mass(0, mass.mass, centre, inertia))


def with_belongings(
    mechanism: Mechanism, copies: Sequence[Copy], twins: Mapping[str, Twin], document: Document
) -> Mechanism:
    columns, masses, loads = dict(mechanism.columns), dict[str, Mass](), list[Load]()
    needed = any(copy.original.columns or copy.original.loading.loads for copy in copies)
    known = set(column_names(mechanism) if needed else ())
    resistances: dict[str, Resistance] = {}
    for copy in copies:
        translation = Translation(copy, twins, known)
        with document.at("copies", copy.group):
            for name, derived in copy.original.columns.items():
                if copy.name(name) in known:
                    raise InputError(f"two columns are named {copy.name(name)}. Rename one.")
                if ours := translation.column(derived):
                    columns[copy.name(name)] = ours
                    known.add(copy.name(name))
            loads += _loads(translation)
            resistances |= _resistances(translation)
        masses |= _by_body(copy, _masses(copy))
    loading = Loading(masses=masses, loads=tuple(loads), resistances=resistances)
    return replace(_with_looks(mechanism, copies), columns=columns, loading=loading)
