"""The peak shear stress, and how far it can be trusted.

Within one material |τ| is subharmonic, so it peaks on an edge of the material, or on the circle
that keeps a sharp corner out. The stress is the mean of the two solutions'; their difference
measures its error.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Points
from femtorsion.fem.traces import EdgeSamples, edge_samples
from femtorsion.geometry.proximity import boxes_around, overlapping
from femtorsion.mesh.locate import locate
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.fields import Fields

_POINTS_ROUND_A_CORNER = 48
_SAFETY = 1.1


class Candidates(NamedTuple):
    """Places where the peak may be, with the stress there and the doubt about it."""

    element: Indices
    z: Points
    stress: Floats
    doubt: Floats


class Peak(NamedTuple):
    candidates: Candidates
    stress: float
    at: complex
    doubt: float  # how much higher or lower the true peak may be, as a share of it
    on_mesh: float  # the highest stress of the mesh, sharp corners included
    of_label: Floats  # each material's own peak
    excess: Floats  # by what share each candidate may pass its material's peak

    def doubtful_elements(self, tolerance: float) -> Indices:
        return np.unique(self.candidates.element[self.excess > tolerance])


def find_peak(fields: Fields, corners: Corners) -> Peak:
    mesh = fields.mesh
    edges = edge_samples(fields.space, fields.stresses)
    prandtl, warping = edges.values
    stress, doubt = np.abs(prandtl + warping) / 2, np.abs(prandtl - warping)
    # The two can agree at a point by chance while both are off; along a whole edge they do not.
    doubt = _SAFETY * np.maximum(doubt, doubt.mean(1, keepdims=True))
    on_mesh = float(stress.max())
    stress, z = edges.with_crests(stress)
    if len(corners.facets):
        _average_along_facets(fields, corners, edges, stress, doubt)
    element = mesh.sides.element.repeat(stress.shape[1]).reshape(stress.shape)
    found = Candidates(element, z, stress, doubt)
    if len(corners.sharp):
        found = _away_from_corners(fields, corners, found)
    else:
        found = Candidates(element.ravel(), z.ravel(), stress.ravel(), doubt.ravel())
    best = found.stress.argmax()
    peak = float(found.stress[best])
    label, of_label = mesh.labels[found.element], np.zeros(mesh.labels.max() + 1)
    np.maximum.at(of_label, label, found.stress)
    excess = (found.stress + found.doubt) / of_label[label] - 1
    at = complex(found.z[best])
    return Peak(found, peak, at, float(excess.max()), max(on_mesh, peak), of_label, excess)


def _average_along_facets(
    fields: Fields, corners: Corners, edges: EdgeSamples, stress: Floats, doubt: Floats
) -> None:
    """Replace the stress beside each inward kink by its mean along the facet."""
    mesh = fields.mesh
    curves, piece = mesh.domain.curves, mesh.chords.piece[mesh.sides.chord]
    stretch = np.broadcast_to((2 * piece + mesh.sides.forward)[:, None], stress.shape)
    integrands, lengths = (np.ones(stress.shape), *np.abs(edges.values)), edges.lengths
    replaced = np.zeros(stress.shape, bool)
    for window, vertex in zip(corners.windows, (curves.start, curves.end), strict=True):
        reach = window[piece, None] / mesh.domain.scale
        # A sample stands for a short stretch of edge, and counts for the share of it in reach.
        distance = np.abs(edges.z - vertex[piece, None])
        within = distance < reach * (1 + 1e-6)
        covered = np.minimum(reach - distance + lengths / 2, lengths).clip(0) * (reach > 0)
        counted = within | (covered > 0)
        group, weights = stretch[counted], covered[counted] + 1e-300
        total, *sums = (
            np.bincount(group, m[counted] * weights)[stretch[within]] for m in integrands
        )
        prandtl, warping = sums[0] / total, sums[1] / total
        # The warping mean is a difference of two values of ω, and so far the better of the two.
        stress[within] = np.maximum(warping, stress[within] * replaced[within])
        doubt[within] = np.abs(prandtl - warping) / 4
        replaced |= within


def _away_from_corners(fields: Fields, corners: Corners, edges: Candidates) -> Candidates:
    """The candidates outside every sharp corner's circle, and those on the circles."""
    mesh = fields.mesh
    centers, radii = mesh.points[corners.sharp], corners.radii / mesh.domain.scale
    circles = boxes_around(centers, radii)
    x, y = edges.z.real, edges.z.imag
    side, corner = overlapping(np.array([x.min(1), y.min(1), x.max(1), y.max(1)]), circles)
    beyond = np.abs(edges.z[side] - centers[corner, None]) - radii[corner, None]
    outside = np.ones(edges.z.shape, bool)
    row, column = (beyond < 0).nonzero()
    outside[side[row], column] = False

    row, column = ((beyond[:, :-1] < 0) != (beyond[:, 1:] < 0)).nonzero()
    share = beyond[row, column] / (beyond[row, column] - beyond[row, column + 1])
    row = side[row]

    def on_circle(values: Floats | Points) -> Any:
        return values[row, column] * (1 - share) + values[row, column + 1] * share

    ring = (centers[:, None] + radii[:, None] * _unit_circle()).ravel()
    places = locate(mesh, ring)
    ring = ring[places.found]
    prandtl, warping = fields.sample(places, ring)[1]
    rim = Candidates(
        np.concatenate([edges.element[row, 0], places.element]),
        np.concatenate([on_circle(edges.z), ring]),
        np.concatenate([on_circle(edges.stress), np.abs(prandtl + warping) / 2]),
        np.concatenate([on_circle(edges.doubt), 2 * np.abs(prandtl - warping)]),
    )
    point, corner = overlapping(boxes_around(rim.z, 0.0), circles)
    clear = np.ones(len(rim.z), bool)
    clear[point[np.abs(rim.z[point] - centers[corner]) < 0.99 * radii[corner]]] = False
    kept: list[Any] = [
        np.concatenate([a[outside], b[clear]]) for a, b in zip(edges, rim, strict=True)
    ]
    return Candidates(*kept)


@cache
def _unit_circle() -> Points:
    return np.exp(2j * np.pi * (np.arange(_POINTS_ROUND_A_CORNER) + 0.5) / _POINTS_ROUND_A_CORNER)
