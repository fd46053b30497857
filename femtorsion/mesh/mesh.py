"""Triangles, each mapped from the reference triangle so that its edges lie on the exact curves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Mask, Points, components, cross, pair_keys
from femtorsion.errors import GeometryError
from femtorsion.geometry.region import VOID
from femtorsion.mesh.domain import Chords, Domain
from femtorsion.mesh.modes import edge_fit, lattice, outer_modes

#: Modes for a curved edge: enough to follow a gentle piece to round-off.
BEND_MODES = 14
NEXT = np.array([1, 2, 0])
_LEAST_JACOBIAN_RATIO = 0.12


class Edges(NamedTuple):
    ends: Indices  # (2, edges), the lower vertex first
    of_element: Indices  # (elements, 3)
    of_chord: Indices
    chord: Indices  # the chord along each edge, or -1


class Sides(NamedTuple):
    """The element edges that lie along chords; a chord between materials has two."""

    element: Indices
    edge: Indices  # 0, 1 or 2
    chord: Indices
    forward: Mask  # the element is on the chord's left


class Bends(NamedTuple):
    elements: Indices  # those with a curved edge
    amplitudes: Points  # of their edge modes
    rough: Mask  # the modes do not capture the curve


@dataclass(frozen=True, eq=False)
class Mesh:
    domain: Domain
    points: Points
    triangles: Indices  # anticlockwise
    chords: Chords
    follows_curves: bool = True  # else every edge is straight

    def __len__(self) -> int:
        return len(self.triangles)

    @cached_property
    def edges(self) -> Edges:
        count, a, b = len(self.points), self.triangles, self.triangles[:, NEXT]
        keys, number = np.unique(pair_keys(a, b, count), return_inverse=True)
        a, b = self.chords.a, self.chords.b
        wanted = pair_keys(a, b, count)
        of_chord = np.searchsorted(keys[:-1], wanted)
        if (keys[of_chord] != wanted).any():
            where = self.domain.place(self.points[a[np.argmax(keys[of_chord] != wanted)]])
            raise GeometryError(f"the mesh could not be made to follow the outline near {where}")
        chord = np.full(len(keys), -1)
        chord[of_chord] = np.arange(len(a))
        return Edges(np.array(np.divmod(keys, count)), number.reshape(-1, 3), of_chord, chord)

    @cached_property
    def sides(self) -> Sides:
        chord = self.edges.chord[self.edges.of_element]
        element, edge = (chord >= 0).nonzero()
        chord = chord[element, edge]
        return Sides(element, edge, chord, self.triangles[element, edge] == self.chords.a[chord])

    @cached_property
    def labels(self) -> Indices:
        """Each element's material label."""
        region = self.domain.region
        if (region.left == region.left[0]).all():
            return np.full(len(self), region.left[0])
        inner = self.edges.chord[self.edges.of_element] < 0
        links = inner.nonzero()[0], len(self) + self.edges.of_element[inner]
        patch = components(len(self) + len(self.edges.chord), *links)[: len(self)]
        label, piece = np.zeros(patch.max() + 1, np.intp), self.chords.piece[self.sides.chord]
        beside = np.where(self.sides.forward, region.left[piece], region.right[piece])
        label[patch[self.sides.element]] = beside
        return label.take(patch)

    @cached_property
    def parts(self) -> Indices:
        """The separate part that each vertex is in."""
        if self.domain.region.parts == 1:
            return np.zeros(len(self.points), np.intp)
        return components(len(self.points), *self.edges.ends)

    @cached_property
    def outline_chords(self) -> Indices:
        return np.flatnonzero(self.domain.region.right[self.chords.piece] == VOID)

    @cached_property
    def bends(self) -> Bends:
        curves, chords, sides = self.domain.curves, self.chords, self.sides
        curved = np.flatnonzero(~curves.straight[chords.piece[sides.chord]] & self.follows_curves)
        if not len(curved):
            return Bends(curved, np.empty((0, 0), complex), np.empty(0, bool))
        chord, (share, fit) = sides.chord[curved, None], _bend_fit()
        along = np.where(sides.forward[curved, None], share, 1 - share)
        offsets = curves.offsets(chords.piece[chord], chords.parameter(chord, along))
        amplitudes = offsets @ fit
        noise = 3e-14 * np.abs(offsets).max(1, keepdims=True)
        amplitudes[np.abs(amplitudes) < noise] = 0
        used = int(np.flatnonzero(amplitudes.any(0)).max(initial=0)) + 1
        element = sides.element[curved]
        is_new = np.concatenate([[True], element[1:] != element[:-1]])
        slot = is_new.cumsum() - 1
        table = np.zeros((slot[-1] + 1, used, 3), complex)
        table[slot, :, sides.edge[curved]] = amplitudes[:, :used]
        rough = np.bincount(slot, np.abs(amplitudes[:, -2:]).sum(1) > 30 * noise[:, 0]) > 0
        return Bends(element[is_new], table.reshape(len(table), -1), rough)

    @cached_property
    def bend_slot(self) -> Indices:
        """Each element's row in `bends`, or -1 for a straight one."""
        slot = np.full(len(self), -1)
        slot[self.bends.elements] = np.arange(len(self.bends.elements))
        return slot

    def map_amplitudes(self, elements: Indices) -> Points:
        """The amplitudes of the vertex and edge modes that place each element."""
        corners, slot = self.points[self.triangles[elements]], self.bend_slot[elements]
        if slot.max(initial=-1) < 0:
            return corners
        return np.concatenate([corners, self.bends.amplitudes[slot] * (slot >= 0)[:, None]], 1)

    def unsound(self) -> Indices:
        """The elements that are inside out, or that a curved edge comes close to turning so."""
        corners = self.points[self.triangles]
        bad = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) <= 0
        curved = self.bends.elements
        if len(curved):
            amplitudes = self.map_amplitudes(curved)
            slopes = amplitudes @ _check_slopes()[: amplitudes.shape[1]]
            det = cross(slopes[:, : slopes.shape[1] // 2], slopes[:, slopes.shape[1] // 2 :])
            least = np.full(len(curved), _LEAST_JACOBIAN_RATIO)
            apexes = self.domain.tips.vertex
            if len(apexes):
                # At a cusp the Jacobian vanishes, as it must, at the vertex alone.
                row, corner = np.isin(self.triangles[curved], apexes).nonzero()
                det[row, _CHECK_VERTICES[corner]], least[row] = det[row].max(1), 0.02
            bad[curved] |= (det.min(1) <= least * det.max(1)) | self.bends.rough
        return bad.nonzero()[0]


_CHECK_DIVISIONS = 6
_CHECK_VERTICES = np.array([0, _CHECK_DIVISIONS, -1])


@cache
def _check_slopes() -> Points:
    table = outer_modes(*lattice(_CHECK_DIVISIONS), BEND_MODES)
    return np.concatenate([table[1], table[2]], axis=1).astype(complex)


@cache
def _bend_fit() -> tuple[Floats, Points]:
    """Shares of an edge, ends included, and the matrix from points there to its bend's modes."""
    share, fit = edge_fit(BEND_MODES)
    matrix = np.vstack([fit, -(1 - share) @ fit, -share @ fit])
    return np.concatenate([share, [0, 1]]), matrix.astype(complex)
