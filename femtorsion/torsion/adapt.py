"""Choose a mesh and an order, and improve them until J is bracketed and the peak has settled."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import GeometryError
from femtorsion.fem.reference import MAX_ORDER
from femtorsion.fem.space import Space
from femtorsion.mesh.domain import Domain
from femtorsion.mesh.generate import coarse_mesh
from femtorsion.mesh.grade import SMALLEST_LAYER, graded
from femtorsion.mesh.mesh import NEXT, Mesh
from femtorsion.mesh.refine import refined
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.estimate import Estimate, estimate, stress_tolerance

_MAX_PASSES = 60
_PATIENCE = 6  # passes that may bring no gain before round-off is blamed


class Goal(NamedTuple):
    rtol: float
    order: int | None  # None leaves it free
    max_unknowns: int


def adapt(domain: Domain, moduli: Floats, corners: Corners, goal: Goal) -> Iterator[Estimate]:
    """Ever better estimates; the last meets the goal, unless the cap or round-off prevents it."""
    order = goal.order or _first_order(domain, goal.rtol)
    mesh = coarse_mesh(domain, follows_curves=order > 1)
    while goal.order is None and order > 2 and Space(mesh, order).unknowns > goal.max_unknowns / 3:
        order -= 1
    if order > 1:
        finer = graded(mesh, _first_layers(mesh, corners, order, goal.rtol), _ratio(order, goal.rtol))
        mesh = finer if Space(finer, order).unknowns <= goal.max_unknowns else mesh
    require_within_cap(Space(mesh, order).unknowns, goal.max_unknowns)
    least, idle = np.full(2, np.inf), 0
    for _ in range(_MAX_PASSES):
        current = estimate(mesh, order, moduli, corners)
        yield current
        errors = np.array([current.gap / goal.rtol, current.peak.doubt / stress_tolerance(goal.rtol)])
        idle = 0 if ((errors < 0.9 * least) & (least > 1)).any() else idle + 1
        least = np.minimum(least, errors)
        if current.meets(goal.rtol) or idle > _PATIENCE:
            return
        try:
            space = _improved(current, corners, goal)
        except GeometryError:
            return  # a finer mesh has run out of digits; what has been found still holds
        if space is None:
            return
        mesh, order = space.mesh, space.order


def _first_order(domain: Domain, rtol: float) -> int:
    order = min(MAX_ORDER, max(3, math.ceil(2 - math.log10(rtol) * 2 / 3 - 1e-6)))
    # An outline of countless facets brings its own fine mesh.
    return max(3, order - 3) if domain.curves.straight.sum() > 1500 else order


def _ratio(order: int, rtol: float) -> float:
    """Each layer's size against the last: as steep as this order can follow to this tolerance."""
    decay = (rtol / 0.3) ** (1 / (2 * order))
    return float(np.clip(((1 - decay) / (1 + decay)) ** 2, 0.15, 0.4))


def _first_layers(mesh: Mesh, corners: Corners, order: int, rtol: float) -> Indices:
    """Layers that should do at once, from the energy that r^power leaves in the corner elements."""
    region, power = mesh.domain.region, corners.power
    singular = (power != 1) & (power < 3)
    if not singular.any():
        return np.zeros(len(power), np.intp)
    ends = mesh.edges.ends
    size = np.zeros(len(mesh.points))
    np.maximum.at(size, ends.ravel(), np.abs(mesh.points[ends] - mesh.points[ends[::-1]]).ravel())
    area, perimeter = region.area / mesh.domain.scale**2, region.perimeter / mesh.domain.scale
    reach = 2 * area / perimeter
    power = power.clip(max=3)
    strength = np.minimum(np.abs(power - 1), 0.5) ** 2 * order ** (-4 * power)
    error = 30 * strength * reach**2 / area * (size[: len(power)] / reach) ** np.maximum(2 * power, 2)
    excess = np.maximum(error * singular * singular.sum() / (0.5 * rtol), 1)
    layers = np.log(excess) / (-2 * power * math.log(_ratio(order, rtol)))
    return np.ceil(layers - 0.05).astype(np.intp)


def _improved(current: Estimate, corners: Corners, goal: Goal) -> Space | None:
    """The next space to try, or None where no better one fits under the cap."""
    mesh, order = current.fields.mesh, current.fields.space.order
    errors = current.indicator / current.J
    worst_first = np.argsort(-errors)
    left_over = errors[worst_first[::-1]].cumsum()[::-1]
    aim = max(0.4 * (goal.rtol - current.floor), 0.1 * current.floor, left_over[0] * 4.0 ** -min(order, 5))
    for_j = worst_first[left_over > aim] if current.gap > goal.rtol else worst_first[:0]
    for_peak = current.peak.doubtful_elements(0.7 * stress_tolerance(goal.rtol))
    if current.peak.doubt <= stress_tolerance(goal.rtol) and not len(for_j):
        return None
    marked = np.union1d(for_j, for_peak)
    corner_points = mesh.points[mesh.triangles[marked]]
    marked = marked[np.abs(corner_points - corner_points[:, NEXT]).max(1) > 8 * SMALLEST_LAYER]
    if not len(marked):
        return None

    layers = np.zeros(len(corners.power), np.intp)
    ratio = _ratio(order, goal.rtol)
    if order > 1:
        power = np.full(len(mesh.points), np.inf)
        power[: len(layers)] = np.where(np.abs(corners.power - 1) > 1e-4, corners.power, np.inf)
        vertex = mesh.triangles[marked, power[mesh.triangles[marked]].argmin(1)]
        at_corner = power[vertex] < 2.5
        share = aim / max(len(np.unique(vertex[at_corner])), 1)
        excess = np.bincount(vertex[at_corner], errors[marked[at_corner]], len(layers)) / share
        needed = np.log(np.maximum(excess, 1.1)) / (-2 * corners.power * math.log(ratio))
        layers = np.ceil(needed * (excess > 0)).astype(np.intp).clip(max=8)
        # Layers do nothing for an element whose trouble is not its corner.
        marked = marked[~at_corner | (power[vertex] > 1)] if goal.order or order == MAX_ORDER else marked[~at_corner]
        if goal.order is None and order < MAX_ORDER and len(marked) > 0.1 * len(mesh):
            raised = Space(graded(mesh, layers, ratio), min(order + 2, MAX_ORDER))
            if raised.unknowns <= goal.max_unknowns:
                return raised

    marked = marked[np.argsort(-errors[marked])]
    room = len(mesh) * (goal.max_unknowns / current.fields.space.unknowns - 1)
    if room < 0.2 * len(mesh) and 4 * len(marked) > room:
        return None
    for count in (int(room / 4.5), int(room / 9)):
        finer = refined(mesh, marked[:count]) if len(marked) else mesh
        space = Space(graded(finer, layers, ratio) if layers.any() else finer, order)
        if space.unknowns <= goal.max_unknowns:
            return space if space.mesh is not mesh else None
    return None


def require_within_cap(unknowns: float, cap: int) -> None:
    from femtorsion.errors import LimitError

    if unknowns > cap:
        raise LimitError(
            f"that mesh would have about {unknowns:.2g} unknowns, and the cap is {cap:,}; "
            "use a larger mesh size, a lower order or a simpler outline"
        )
