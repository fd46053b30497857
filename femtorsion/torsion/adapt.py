"""Improve the mesh and the order until J is bracketed and the peak has settled."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import GeometryError
from femtorsion.fem.reference import MAX_ORDER
from femtorsion.fem.space import Space
from femtorsion.mesh.domain import Domain
from femtorsion.mesh.grade import SMALLEST_LAYER, graded
from femtorsion.mesh.mesh import NEXT
from femtorsion.mesh.refine import refined
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.estimate import Estimate, estimate, stress_tolerance
from femtorsion.torsion.first_mesh import Goal, first_space, layers_to_remove

_MAX_PASSES = 60
_MAX_SPREAD = 3  # rings of neighbours refined along with a doubtful element
_PATIENCE = 6  # passes that may bring no gain before round-off is blamed


def adapt(domain: Domain, moduli: Floats, corners: Corners, goal: Goal) -> Iterator[Estimate]:
    """Ever better estimates; the last meets the goal, unless the cap or round-off prevents it."""
    space: Space | None = first_space(domain, corners, goal)
    least, idle, spread = np.full(2, np.inf), 0, 0
    for _ in range(_MAX_PASSES):
        if space is None:
            return
        current = estimate(space.mesh, space.order, moduli, corners)
        yield current
        errors = np.array(
            [current.gap / goal.rtol, current.peak.doubt / stress_tolerance(goal.rtol)]
        )
        idle = 0 if ((errors < 0.9 * least) & (least > 1)).any() else idle + 1
        # A doubt that refining does not lessen is handed on from the elements round about.
        spread += 2 * bool(errors[1] > max(0.6 * least[1], 1))
        least = np.minimum(least, errors)
        if current.meets(goal.rtol) or idle > _PATIENCE:
            return
        try:
            space = _next_space(current, corners, goal, spread)
        except GeometryError:
            return  # a finer mesh has run out of digits; what has been found still holds


def _marked(current: Estimate, rtol: float, spread: int) -> tuple[Indices, float]:
    """The elements to improve, worst first, and the relative error in J to aim for."""
    mesh, errors = current.fields.mesh, current.indicator / current.J
    corners = mesh.points[mesh.triangles]
    divisible = np.abs(corners - corners[:, NEXT]).max(1) > 8 * SMALLEST_LAYER
    lasting = current.floor + errors[~divisible].sum()
    worst_first = np.argsort(-errors * divisible)
    left_over = (errors * divisible)[worst_first[::-1]].cumsum()[::-1]
    gain = 4.0 ** min(current.fields.space.order, 5)
    aim = max(0.4 * (rtol - lasting), 0.1 * lasting, left_over[0] / gain)
    chosen = np.zeros(len(mesh), bool)
    chosen[worst_first] = (left_over > aim) & (current.gap > rtol)
    if current.peak.doubt > stress_tolerance(rtol) or chosen.any():
        doubtful = current.peak.doubtful_elements(0.7 * stress_tolerance(rtol))
        for _ in range(min(spread, _MAX_SPREAD)):
            doubtful = np.flatnonzero(np.isin(mesh.triangles, mesh.triangles[doubtful]).any(1))
        chosen[doubtful] = True
        if spread > _MAX_SPREAD:  # it comes from further off, where the energy error is
            chosen[worst_first[left_over > left_over[0] / 5]] = True
    return worst_first[(chosen & divisible)[worst_first]], aim


def _next_space(current: Estimate, corners: Corners, goal: Goal, spread: int) -> Space | None:
    """Layers where a corner is the trouble; elsewhere a higher order, or else smaller elements."""
    mesh, order = current.fields.mesh, current.fields.space.order
    marked, aim = _marked(current, goal.rtol, spread)
    if not len(marked):
        return None
    layers = np.zeros(len(corners.power), np.intp)
    if order > 1:
        power = np.full(len(mesh.points), np.inf)
        power[: len(layers)] = corners.power
        vertex = mesh.triangles[marked, power[mesh.triangles[marked]].argmin(1)]
        at_corner = power[vertex] < 2.5
        errors = current.indicator[marked[at_corner]] / current.J
        excess = np.bincount(vertex[at_corner], errors, len(layers)) / aim
        excess *= np.count_nonzero(excess)
        layers = layers_to_remove(excess, corners.power).clip(excess > 0, 8)
        if goal.order is None and order < MAX_ORDER and (~at_corner).sum() > 0.1 * len(mesh):
            raised = Space(graded(mesh, layers), min(order + 2, MAX_ORDER))
            if raised.unknowns <= goal.max_unknowns:
                return raised
        # At a mild corner the element's size may be the trouble as well.
        marked = marked[power[vertex] > 1]

    # Even at the best rate of its order this would pass the cap, and the dearest passes lie ahead.
    unknowns = current.fields.space.unknowns
    hopeless = unknowns * (current.gap / goal.rtol) ** (1 / order) > 4 * goal.max_unknowns
    if hopeless and unknowns > goal.max_unknowns / 4:
        return None
    room = len(mesh) * (goal.max_unknowns / unknowns - 1)
    if room < 0.2 * len(mesh) and 4 * len(marked) > room:
        return None
    for count in (int(room / 4.5), int(room / 9)):
        finer = refined(mesh, marked[:count]) if len(marked) else mesh
        space = Space(graded(finer, layers) if layers.any() else finer, order)
        if space.unknowns <= goal.max_unknowns:
            return space if space.mesh is not mesh else None
    return None
