"""How the stress behaves at each vertex of a region: smooth, infinite, or a facet of a curve."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Mask, components, sums
from femtorsion.geometry.region import FACET_TURN, SMOOTH_TURN, VOID, Region

#: A kink of less than this is too slight to be a facet, and is averaged over a shorter stretch.
_FULL_WINDOW_TURN = np.radians(2)


class Corners(NamedTuple):
    """For each vertex of the region. Near one, the stress varies as distance^(power − 1)."""

    angle: Floats  # of the material, in radians
    power: Floats  # 2 where only the curvature jumps, and infinite where all is smooth
    sharp: Indices  # the vertices at which the stress is infinite
    radii: Floats  # theirs, in the user's units
    facets: Indices  # the vertices at which a faceted curve turns inward
    windows: Floats  # (2, pieces): the length averaged over at each piece's start and end


def find_corners(region: Region, moduli: Floats) -> Corners:
    """`moduli` has the shear modulus of each of the region's labels."""
    points, start, end = region.vertices
    turns, plain = region.turns, region.following >= 0
    between = region.right != VOID
    inward = np.where(between, np.abs(turns), -turns)
    angle, power = np.full(len(points), np.pi), np.full(len(points), np.inf)
    power[end[~_same_curve(region)]] = 2
    angle[end[plain]] = np.where(between, 2 * np.pi, np.pi - turns)[plain]
    edge = plain & ~between & (np.abs(turns) > SMOOTH_TURN)
    power[end[edge]] = np.pi / np.maximum(np.pi - turns[edge], 1e-3)

    is_facet = (inward > SMOOTH_TURN) & (inward <= FACET_TURN)
    if between.any():
        is_facet &= moduli[region.left] != np.where(between, moduli[region.right], 0)
        power[end[is_facet & between]] = np.pi / (np.pi + inward[is_facet & between])
        junctions = np.concatenate([end[~plain], end[between & (inward > FACET_TURN)]])
        for vertex in np.unique(junctions).tolist():
            angle[vertex], power[vertex] = _junction(region, moduli, vertex)
    power[np.abs(power - 1) < SMOOTH_TURN / np.pi] = 2
    is_sharp = power < 1
    is_sharp[end[is_facet]] = False
    sharp, windows = is_sharp.nonzero()[0], np.zeros((2, len(turns)))
    if not (len(sharp) or is_facet.any()):
        return Corners(angle, power, sharp, np.empty(0), sharp, windows)

    thickness, lengths = region.area / region.perimeter, region.curves.lengths
    shortest = np.full(len(points), np.inf)
    if len(sharp):
        np.minimum.at(shortest, np.concatenate([start, end]), np.tile(_edge_lengths(region), 2))
    kink = np.zeros(len(points))
    kink[end[is_facet]] = inward[is_facet]
    kink = kink[np.array([start, end])]
    # On a true curve the facet is the stretch that turns as much as the kink does.
    facet = lengths * (np.maximum(kink, 0.02) / np.maximum(region.curves.turning, 1e-9)).clip(max=1)
    windows = np.minimum(facet, thickness * (kink / _FULL_WINDOW_TURN).clip(0.05, 1)) * (kink > 0)
    radii = np.minimum(thickness, shortest[sharp] / 4)
    return Corners(angle, power, sharp, radii, end[is_facet], windows)


def _same_curve(region: Region) -> Mask:
    """Which pieces run on into the next with the same tangent and the same curvature."""
    after = region.following
    same: Mask = (after >= 0) & (np.abs(region.turns) <= SMOOTH_TURN)
    if same.any():
        leaving, arriving = region.curves.end_curvatures()
        same &= np.abs(arriving - leaving[after]) <= 1e-4 * np.abs(arriving)
    return same


def _edge_lengths(region: Region) -> Floats:
    """For each piece, the length of the whole line or curve that it is part of."""
    curves, after = region.curves, region.following
    if curves.straight.all():
        return curves.lengths
    same = _same_curve(region)
    edge = components(len(curves), same.nonzero()[0], after[same])
    return sums(edge, curves.lengths)[edge]


def _junction(region: Region, moduli: Floats, vertex: int) -> tuple[float, float]:
    """The angle of material round a vertex at which materials meet, and the power there."""
    curves, (_, start, end) = region.curves, region.vertices
    leaving, arriving = np.flatnonzero(start == vertex), np.flatnonzero(end == vertex)
    tangent = np.concatenate([curves.start_tangent[leaving], -curves.end_tangent[arriving]])
    at_start, at_end = curves[np.concatenate([leaving, arriving])].end_curvatures()
    bend = np.concatenate([at_start[: len(leaving)], -at_end[len(leaving) :]])
    # Curves that leave in one direction are told apart by how they bend.
    heading = np.angle(tangent * np.exp(0.1234j))
    order = np.argsort(heading + 1e-6 * bend / max(np.abs(bend).max(), 1e-300))
    label = np.concatenate([region.left[leaving], region.right[arriving]])[order]
    spans = np.diff(heading[order], append=heading[order[0]] + 2 * np.pi).clip(0)
    closed = bool((label != VOID).all())
    if not closed:
        first = int(np.argmax(label == VOID))
        spans, label = np.roll(spans, -first)[1:], np.roll(label, -first)[1:]
    wedges = tuple(zip(spans.round(9).tolist(), moduli[label].tolist(), strict=True))
    return float(spans.sum()), wedge_power(wedges, closed)


@cache
def wedge_power(wedges: tuple[tuple[float, float], ...], closed: bool) -> float:
    """The least λ > 0 for which r^λ·f(θ) can warp bonded wedges, each given as (angle, modulus).

    Prüfer's phase of f turns by λ·angle in a wedge, and its tangent scales by the ratio of the
    moduli between two. Free faces need half a turn in all, and a closed ring a whole one.
    """
    initial = np.linspace(0, np.pi, 1440, endpoint=False) if closed else np.zeros(1)
    low, high = 0.0, 4.0
    for _ in range(40):
        power, phase = (low + high) / 2, initial
        for (span, modulus), (_, onward) in zip(wedges, wedges[1:] + wedges[:1], strict=True):
            phase = phase + power * span
            whole = np.pi * np.round(phase / np.pi)
            phase = whole + np.arctan2(
                modulus * np.sin(phase - whole), onward * np.cos(phase - whole)
            )
        if (phase - initial).max() >= (2 * np.pi if closed else np.pi):
            high = power
        else:
            low = power
    return high
