"""Cut the outlines of several regions at one another, so that they meet only at vertices."""

from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Indices, Points
from femtorsion.geometry.contacts import Contacts, coincide, crossings, vertices_on_pieces
from femtorsion.geometry.curves import Curves
from femtorsion.geometry.proximity import boxes_around, overlapping
from femtorsion.geometry.tolerance import round_off

#: Outlines that miss each other by up to this many tolerances were probably meant to meet.
_HAIR = 100


class Arrangement(NamedTuple):
    curves: Curves
    source: Indices  # the given piece that each new one is part of
    twin: Indices  # the first of the pieces that coincide with each
    junctions: Points  # the vertices at which different outlines meet
    snapped: Points  # where a real gap, though within the tolerance, was closed
    missed: Points  # where outlines come within a hair of each other without meeting


def arrange(curves: Curves, owner: Indices, tol: float) -> Arrangement:
    """`owner`, ascending, tells the regions apart; one region's pieces are not compared."""
    source = np.arange(len(curves))
    snapped = np.empty(0, complex)
    pairs = _foreign_pairs(curves, owner, _HAIR * tol)
    if not pairs.size:
        return Arrangement(curves, source, source, snapped, snapped, snapped)
    first, second = pairs
    missed = snapped
    contacts = vertices_on_pieces(curves, first, second, _HAIR * tol)
    if len(contacts.t):
        gap = np.abs(curves.at(contacts.piece, contacts.t) - contacts.where)
        missed = contacts.where[gap > tol]
        snapped = contacts.where[(gap <= tol) & (gap > 1e-3 * tol + round_off(curves.boxes))]
        on = gap <= tol
        contacts = Contacts(contacts.piece[on], contacts.t[on], contacts.where[on])
    crossed = False
    for _ in range(6):
        if not len(contacts.t):
            if crossed:
                break
            distinct = ~coincide(curves, first, second, tol)
            contacts, crossed = crossings(curves, first[distinct], second[distinct], tol), True
            if not len(contacts.t):
                break
        curves, parent = cut_at(curves, contacts, tol)
        source = source[parent]
        first, second = _foreign_pairs(curves, owner[source], tol)
        contacts = vertices_on_pieces(curves, first, second, tol)
    twin = np.arange(len(curves))
    same = coincide(curves, first, second, tol)
    np.minimum.at(twin, second[same], first[same])
    ends = np.array([curves.start[first], curves.end[first]])
    shared = (ends == curves.start[second]) | (ends == curves.end[second])
    return Arrangement(curves, source, twin[twin], ends[shared], snapped, missed)


def _foreign_pairs(curves: Curves, owner: Indices, tol: float) -> Indices:
    """Pieces of different regions, the earlier first, that may come within the tolerance."""
    # Leaving out the first and last regions makes one more cut cheap, however many came before.
    before, after = np.searchsorted(owner, [owner[-1], owner[0] + 1])
    first, second = overlapping(curves.boxes[:, :before], curves.boxes[:, after:], tol)
    pairs: Indices = np.array([first, second + after])
    return pairs[:, owner[pairs[0]] < owner[pairs[1]]]


def cut_at(curves: Curves, contacts: Contacts, tol: float) -> tuple[Curves, Indices]:
    """Split pieces at the contacts, and weld the vertices that then lie within the tolerance."""
    piece, t, where = contacts
    ends = np.array([curves.start[piece], curves.end[piece]])
    at_end = np.abs(ends - where) <= 2 * tol
    inner = ~at_end.any(0)
    curves, parent = curves.split(piece[inner], t[inner], where[inner])
    points = np.unique(np.concatenate([where, ends[at_end]]))
    boxes = boxes_around(points, tol)
    one, other = overlapping(boxes, boxes)
    if len(one) == len(points):
        keep = curves.start != curves.end
        return curves[keep], parent[keep]
    leader = np.arange(len(points))
    while (leader[one] != leader[other]).any():
        np.minimum.at(leader, one, leader[other])

    def welded(vertex: Points) -> Points:
        slot = np.searchsorted(points, vertex).clip(max=len(points) - 1)
        return np.where(points[slot] == vertex, points[leader[slot]], vertex)

    start, end = welded(curves.start), welded(curves.end)
    keep = start != end
    return curves[keep].with_ends(start[keep], end[keep]), parent[keep]
