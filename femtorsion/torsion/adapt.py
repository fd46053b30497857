"""Choose a mesh and an order, and improve them until J is bracketed and the peak has settled."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import GeometryError, LimitError
from femtorsion.fem.reference import MAX_ORDER
from femtorsion.fem.space import Space
from femtorsion.geometry.region import SMOOTH_TURN
from femtorsion.mesh.domain import Domain
from femtorsion.mesh.generate import coarse_mesh
from femtorsion.mesh.grade import LAYER_RATIO, SMALLEST_LAYER, fanned, graded
from femtorsion.mesh.mesh import NEXT, Mesh
from femtorsion.mesh.refine import refined
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.estimate import Estimate, estimate, stress_tolerance

_WIDEST_FAN = math.radians(75)
_MAX_PASSES = 60
_PATIENCE = 6  # passes that may bring no gain before round-off is blamed


class Goal(NamedTuple):
    rtol: float
    order: int | None  # None leaves it free
    max_unknowns: int


def adapt(domain: Domain, moduli: Floats, corners: Corners, goal: Goal) -> Iterator[Estimate]:
    """Ever better estimates; the last meets the goal, unless the cap or round-off prevents it."""
    space: Space | None = _first_space(domain, corners, goal)
    least, idle = np.full(2, np.inf), 0
    for _ in range(_MAX_PASSES):
        if space is None:
            return
        current = estimate(space.mesh, space.order, moduli, corners)
        yield current
        errors = np.array(
            [current.gap / goal.rtol, current.peak.doubt / stress_tolerance(goal.rtol)]
        )
        idle = 0 if ((errors < 0.9 * least) & (least > 1)).any() else idle + 1
        least = np.minimum(least, errors)
        if current.meets(goal.rtol) or idle > _PATIENCE:
            return
        try:
            space = _next_space(current, corners, goal)
        except GeometryError:
            return  # a finer mesh has run out of digits; what has been found still holds


def require_within_cap(unknowns: float, cap: int) -> None:
    if unknowns > cap:
        raise LimitError(
            f"that mesh would have about {unknowns:.2g} unknowns, and the cap is {cap:,}; "
            "use a larger mesh size, a lower order or a simpler outline"
        )


def _first_space(domain: Domain, corners: Corners, goal: Goal) -> Space:
    """A mesh and an order that should meet the goal at once on most sections."""
    order = goal.order or _first_order(domain, goal.rtol)
    mesh = coarse_mesh(domain, follows_curves=order > 1)
    while goal.order is None and order > 2 and Space(mesh, order).unknowns > goal.max_unknowns / 3:
        order -= 1
    space = Space(mesh, order)
    require_within_cap(space.unknowns, goal.max_unknowns)
    if order == 1:
        return space
    if len(corners.sharp):
        mesh = fanned(mesh, corners.sharp, _WIDEST_FAN)
    layers = _first_layers(mesh, corners, order, goal.rtol)
    while layers.any():
        if len(mesh) + 6 * layers.sum() < goal.max_unknowns / order**2:
            layered = Space(graded(mesh, layers), order)
            return layered if layered.unknowns <= goal.max_unknowns else space
        layers //= 2
    return space


def _first_order(domain: Domain, rtol: float) -> int:
    order = 4 + sum(rtol < step for step in (5e-3, 5e-5, 5e-7, 5e-8))
    # An outline of countless facets brings its own fine mesh.
    return max(3, order - 3) if domain.curves.straight.sum() > 1500 else order


def _first_layers(mesh: Mesh, corners: Corners, order: int, rtol: float) -> Indices:
    """Layers at the true corners, from the energy that r^power leaves in the elements there."""
    region = mesh.domain.region
    singular = (corners.power < 3) & (np.abs(corners.angle - np.pi) > SMOOTH_TURN)
    if not singular.any():
        return np.zeros(len(singular), np.intp)
    ends, size = mesh.edges.ends, np.zeros(len(mesh.points))
    np.maximum.at(size, ends.ravel(), np.abs(mesh.points[ends] - mesh.points[ends[::-1]]).ravel())
    area, perimeter = region.area / mesh.domain.scale**2, region.perimeter / mesh.domain.scale
    reach, power = 2 * area / perimeter, corners.power.clip(max=3)
    # The factor was fitted on common sections; a poor guess costs a pass, not accuracy.
    strength = 200 * np.minimum(np.abs(power - 1), 0.5) ** 2 * order ** (-4 * power)
    error = strength * reach**2 / area * (size[: len(power)] / reach) ** np.maximum(2 * power, 2)
    return _layers_to_remove(error * singular * singular.sum() / (0.5 * rtol), power)


def _layers_to_remove(excess: Floats, power: Floats) -> Indices:
    """How many layers divide a corner's error by `excess`: each takes ratio^(2·power) off it."""
    needed = np.log(np.maximum(excess, 1)) / (-2 * power * math.log(LAYER_RATIO))
    return np.asarray(np.ceil(needed - 0.05), np.intp)


def _marked(current: Estimate, rtol: float) -> tuple[Indices, float]:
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
        chosen[current.peak.doubtful_elements(0.7 * stress_tolerance(rtol))] = True
    return worst_first[(chosen & divisible)[worst_first]], aim


def _next_space(current: Estimate, corners: Corners, goal: Goal) -> Space | None:
    """Layers where a corner is the trouble; elsewhere a higher order, or else smaller elements."""
    mesh, order = current.fields.mesh, current.fields.space.order
    marked, aim = _marked(current, goal.rtol)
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
        layers = _layers_to_remove(excess, corners.power).clip(excess > 0, 8)
        if goal.order is None and order < MAX_ORDER and (~at_corner).sum() > 0.1 * len(mesh):
            raised = Space(graded(mesh, layers), min(order + 2, MAX_ORDER))
            if raised.unknowns <= goal.max_unknowns:
                return raised
        # At a mild corner the element's size may be the trouble as well.
        marked = marked[power[vertex] > 1]

    room = len(mesh) * (goal.max_unknowns / current.fields.space.unknowns - 1)
    if room < 0.2 * len(mesh) and 4 * len(marked) > room:
        return None
    for count in (int(room / 4.5), int(room / 9)):
        finer = refined(mesh, marked[:count]) if len(marked) else mesh
        space = Space(graded(finer, layers) if layers.any() else finer, order)
        if space.unknowns <= goal.max_unknowns:
            return space if space.mesh is not mesh else None
    return None
