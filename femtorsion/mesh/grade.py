"""Grade a mesh geometrically into corners, where the solution is not smooth."""

import numpy as np

from femtorsion.arrays import Indices, expand
from femtorsion.mesh.generate import curved_chords
from femtorsion.mesh.mesh import NEXT, Mesh
from femtorsion.mesh.refine import halved, sound

LAYER_RATIO = 0.3
#: No layer is made smaller than this share of the section, where coordinates run out of digits.
SMALLEST_LAYER = 1e-11
_PREVIOUS = NEXT[NEXT]
# A triangle less its corners is a hexagon; either alternate three of its vertices split it.
_HEXAGON = np.array([[0, 1, 2], [2, 3, 4], [4, 5, 0], [0, 2, 4]])
# One layer: 0 and 1 are its outer points, 2 and 3 its inner ones; by either diagonal.
_LAYER = np.array([[[2, 0, 1], [2, 1, 3]], [[2, 0, 3], [0, 1, 3]]])


def graded(mesh: Mesh, layers: Indices) -> Mesh:
    """Cut `layers[v]` layers, each inside the last, from the elements at region vertex v."""
    for _ in range(3):
        layered = _layered(mesh, layers)
        if layered is mesh or not len(unsound := layered.unsound()):
            return layered
        # A layer has slim angles, which a bulging side can close: halve the sides that bulge.
        culprit = layered.chords.piece[curved_chords(layered, unsound)]
        at_corner = np.isin([mesh.chords.a, mesh.chords.b], layers.nonzero()[0]).any(0)
        chords = (at_corner & np.isin(mesh.chords.piece, culprit)).nonzero()[0]
        if not len(chords):
            break
        mesh = halved(mesh, mesh.edges.of_chord[chords])
    return sound(layered)


def fanned(mesh: Mesh, vertices: Indices, max_angle: float) -> Mesh:
    """Split the elements that are too wide at the given vertices for layers to serve well."""
    chosen = np.zeros(len(mesh.points), bool)
    chosen[vertices] = True
    element, corner = chosen[mesh.triangles].nonzero()
    z = mesh.points[
        mesh.triangles[element[:, None], np.array([corner, NEXT[corner], _PREVIOUS[corner]]).T]
    ]
    wide = np.angle((z[:, 2] - z[:, 0]) / (z[:, 1] - z[:, 0])) > max_angle
    if not wide.any():
        return mesh
    return halved(mesh, mesh.edges.of_element[element[wide], NEXT[corner[wide]]])


def _layered(mesh: Mesh, layers: Indices) -> Mesh:
    points, triangles, edges = mesh.points, mesh.triangles, mesh.edges
    depth = np.zeros(len(points), np.intp)
    depth[: len(layers)] = layers
    # A spoke is an edge seen from one end: spoke e from the lower vertex of edge e, then the rest.
    hub, rim = edges.ends.ravel(), edges.ends[::-1].ravel()
    spoke = depth[hub].nonzero()[0]
    room = np.log(SMALLEST_LAYER / np.abs(points[rim[spoke]] - points[hub[spoke]])) / np.log(
        LAYER_RATIO
    )
    np.minimum.at(depth, hub[spoke], room.clip(0).astype(np.intp))
    if not depth.any():
        return mesh
    counts = depth[hub]
    outermost = len(points) + counts.cumsum() - counts
    spoke, level = expand(counts)
    share = LAYER_RATIO ** (level + 1.0)
    added = points[hub[spoke]] + share * (points[rim[spoke]] - points[hub[spoke]])
    chord = edges.chord[spoke % len(edges.chord)]
    on = (chord >= 0).nonzero()[0]
    chord = chord[on]
    from_start = mesh.chords.a[chord] == hub[spoke[on]]
    t = mesh.chords.parameter(chord, np.where(from_start, share[on], 1 - share[on]))
    added[on] = mesh.domain.curves.at(mesh.chords.piece[chord], t)
    chords = mesh.chords.cut(chord, t, len(points) + on)
    points = np.concatenate([points, added])

    touched = depth[triangles].any(1)
    corner, own = triangles[touched], edges.of_element[touched]
    ahead = outermost[own + len(edges.chord) * (corner > corner[:, NEXT])]
    behind = outermost[own[:, _PREVIOUS] + len(edges.chord) * (corner > corner[:, _PREVIOUS])]
    is_cut = depth[corner] > 0

    hexagon = np.empty((len(corner), 6), np.intp)
    hexagon[:, ::2], hexagon[:, 1::2] = np.where(is_cut, [behind, ahead], corner)
    z = points[hexagon]
    diagonals = np.abs(z - z[:, [2, 3, 4, 5, 0, 1]]).reshape(-1, 3, 2).sum(1)
    pattern = (_HEXAGON + diagonals.argmin(1)[:, None, None]) % 6
    cores = hexagon[np.arange(len(corner))[:, None, None], pattern].reshape(-1, 3)
    cores = cores[(cores != cores[:, NEXT]).all(1)]

    corner, ahead, behind = corner[is_cut], ahead[is_cut], behind[is_cut]
    last = depth[corner] - 1
    tips = np.array([corner, ahead + last, behind + last]).T
    fan, level = expand(last)
    quads = (np.array([ahead, behind, ahead + 1, behind + 1])[:, fan] + level).T
    z = points[quads]
    diagonal = (np.abs(z[:, 0] - z[:, 3]) < np.abs(z[:, 1] - z[:, 2])).astype(np.intp)
    rings = quads[np.arange(len(quads))[:, None, None], _LAYER[diagonal]].reshape(-1, 3)
    triangles = np.concatenate([triangles[~touched], cores, tips, rings])
    return Mesh(mesh.domain, points, triangles, chords, mesh.follows_curves)
