"""A kit can be put together if it can be taken apart by sliding pieces along straight lines."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import sim3d
from sim3d.solids.assembly import parts_of
from sim3d.solids.kit import kit, whole_bodies
from sim3d.solids.meshes import outline
from sim3d.solids.meshing import meshed_part, posed

PAPERS = ["swinging-pin", "swinging-fork", "scotch-yoke", "wool-harrow"]
CLASSICS = ["four-bar", "slider-crank", "quick-return", "jansen", "hooke-joint", "rssr", "bennett"]
load = cache(sim3d.load)


def directions(mechanism, pieces):
    """Joint axes, the world's axes, and the normal of each small piece's largest face."""
    yield from (np.array(joint.axis) for joint in mechanism.joints.values())
    yield from np.eye(3)[::-1]
    for solid in pieces:
        mesh = solid.to_mesh64()
        a, b, c = np.array(mesh.vert_properties)[np.array(mesh.tri_verts), :3].transpose(1, 0, 2)
        normals = np.cross(b - a, c - a)
        areas = np.linalg.norm(normals, axis=1)
        normals, areas = normals[areas > 0] / areas[areas > 0, None], areas[areas > 0]
        side = np.unique(normals.round(4) + 0.0, axis=0, return_inverse=True)[1].ravel()
        for each in np.argsort(-np.bincount(side, areas))[:2]:
            yield normals[np.argmax(areas * (side == each))]


def trapped(mechanism, pieces):
    """The groups of pieces that no straight pull separates (Wilson's blocking graphs)."""
    solids = [posed(p.solid, mechanism.frames.get(p.body, np.eye(4))) for p in pieces]
    hulls = [outline(solid) for solid in solids]

    @cache
    def blocks(a, b, way):
        """Whether piece a, pulled along `way`, runs into piece b."""
        along = np.array(way)
        frame = np.linalg.svd(along[None])[2]
        frame[0] = along
        moving, still = hulls[a] @ frame.T, hulls[b] @ frame.T
        low, high = still.min(0) - moving.max(0), still.max(0) - moving.min(0)
        if high[0] <= 0 or (low[1:] >= 0).any() or (high[1:] <= 0).any():
            return False
        start, least = max(low[0], 0), 1e-4 * min(solids[a].volume(), solids[b].volume())
        pulls = start + (high[0] - start) * np.linspace(0.1, 0.97, 12) ** 2
        return any(
            (solids[a].translate(tuple(pull * along)) ^ solids[b]).volume() > least
            for pull in pulls
        )

    def stuck(group):
        if len(group) == 1:
            return []
        for way in directions(mechanism, (solids[i] for i in group)):
            way = tuple((way * np.sign(way[np.argmax(np.abs(way))])).round(9))
            graph = [[a != b and blocks(a, b, way) for b in group] for a in group]
            count, labels = connected_components(np.array(graph), connection="strong")
            if count > 1:
                return [each for k in range(count) for each in stuck(group[labels == k])]
        return [[pieces[i].label for i in group]]

    return stuck(np.arange(len(pieces)))


@pytest.mark.parametrize("name", PAPERS + CLASSICS)
def test_no_piece_is_trapped(name):
    mechanism = load(name)
    assert trapped(mechanism, kit(mechanism, parts_of(mechanism))) == []


def test_whole_bodies_are_trapped_by_their_pins():
    mechanism = load("four-bar")
    assert trapped(mechanism, whole_bodies(mechanism, parts_of(mechanism)))


@pytest.mark.parametrize("name", PAPERS + CLASSICS)
def test_pieces_make_up_their_body_without_overlaps_or_slivers(name):
    mechanism = load(name)
    parts = parts_of(mechanism)
    pieces = kit(mechanism, parts)
    assert [piece.body for piece in pieces if not piece.name] == list(parts)
    for body, part in parts.items():
        solids = [piece.solid for piece in pieces if piece.body == body]
        volume = meshed_part(part).volume()
        assert sum(solid.volume() for solid in solids) == pytest.approx(volume, rel=1e-6)
        assert all((a ^ b).volume() < 1e-7 * volume for a, b in combinations(solids, 2))
    for piece in pieces:
        assert len(piece.solid.decompose()) == 1
        assert 2 * piece.solid.volume() / piece.solid.surface_area() > 0.2, piece.label
