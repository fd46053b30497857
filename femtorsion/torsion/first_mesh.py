"""A first mesh and order that meet the tolerance at once on most sections.

The constants here were fitted, for speed, on some thirty common sections. A poor guess costs one
more pass of the solver, and no accuracy.
"""

import math
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import LimitError
from femtorsion.fem.space import Space
from femtorsion.geometry.region import SMOOTH_TURN, Region
from femtorsion.mesh.domain import Domain
from femtorsion.mesh.generate import coarse_mesh
from femtorsion.mesh.grade import LAYER_RATIO, fanned, graded
from femtorsion.mesh.mesh import Mesh
from femtorsion.torsion.corners import Corners

_TIGHT_BELOW = 5e-5
_COUNTLESS_FACETS = 1500


class Goal(NamedTuple):
    rtol: float
    order: int | None  # None leaves it free
    max_unknowns: int


def require_within_cap(unknowns: float, cap: int) -> None:
    if unknowns > cap:
        raise LimitError(
            f"that mesh would have about {unknowns:.2g} unknowns, and the cap is {cap:,}; "
            "use a larger mesh size, a lower order or a simpler outline"
        )


def first_space(domain: Domain, corners: Corners, goal: Goal) -> Space:
    tight = goal.rtol < _TIGHT_BELOW
    order = 4 + sum(goal.rtol < step for step in (5e-3, _TIGHT_BELOW, 5e-7, 5e-8))
    if domain.curves.straight.sum() > _COUNTLESS_FACETS:  # they bring their own fine mesh
        order, tight = max(3, order - 3), False
    order = goal.order or order
    mesh = coarse_mesh(domain, 27 if tight or order == 1 else 26, follows_curves=order > 1)
    while goal.order is None and order > 2 and Space(mesh, order).unknowns > goal.max_unknowns / 3:
        order -= 1
    space = Space(mesh, order)
    require_within_cap(space.unknowns, goal.max_unknowns)
    if order == 1:
        return space
    if len(corners.sharp):
        mesh = fanned(mesh, corners.sharp, math.radians(75 if tight else 95))
    layers = _corner_layers(mesh, corners, order, goal.rtol)
    if tight:
        layers[_fillet_ends(domain.region, corners)] = 1
    while layers.any():
        if len(mesh) + 6 * layers.sum() < goal.max_unknowns / order**2:
            layered = Space(graded(mesh, layers), order)
            return layered if layered.unknowns <= goal.max_unknowns else space
        layers //= 2
    return space


def layers_to_remove(excess: Floats, power: Floats) -> Indices:
    """How many layers divide a corner's error by `excess`: each takes ratio^(2·power) off it."""
    needed = np.log(np.maximum(excess, 1)) / (-2 * power * math.log(LAYER_RATIO))
    return np.asarray(np.ceil(needed - 0.05), np.intp)


def _corner_layers(mesh: Mesh, corners: Corners, order: int, rtol: float) -> Indices:
    """Layers at the true corners, from the energy that r^power leaves in the elements there."""
    region = mesh.domain.region
    singular = (corners.power < 3) & (np.abs(corners.angle - np.pi) > SMOOTH_TURN)
    if not singular.any():
        return np.zeros(len(singular), np.intp)
    ends, size = mesh.edges.ends, np.zeros(len(mesh.points))
    np.maximum.at(size, ends.ravel(), np.abs(mesh.points[ends] - mesh.points[ends[::-1]]).ravel())
    area, perimeter = region.area / mesh.domain.scale**2, region.perimeter / mesh.domain.scale
    reach, power = 2 * area / perimeter, corners.power.clip(max=3)
    fitted = np.full(len(power), 50.0 if rtol < _TIGHT_BELOW else 200.0)
    fitted[corners.sharp] = 1
    strength = fitted * np.minimum(np.abs(power - 1), 0.5) ** 2 * order ** (-4 * power)
    error = strength * reach**2 / area * (size[: len(power)] / reach) ** np.maximum(2 * power, 2)
    layers = layers_to_remove(error * singular * singular.sum() / (0.5 * rtol), power)
    # The stress is read on a circle round each sharp corner, so the layers must go well inside it.
    inside = np.log(0.3 * corners.radii / mesh.domain.scale / size[corners.sharp]) / math.log(
        LAYER_RATIO
    )
    layers[corners.sharp] = np.maximum(layers[corners.sharp], np.ceil(inside))
    return layers


def _fillet_ends(region: Region, corners: Corners) -> Indices:
    """Where an inward curve begins or ends smoothly: the peak is often near, and slow to settle."""
    vertex = region.vertices.end
    jumps = (corners.power[vertex] == 2) & (np.abs(region.turns) <= SMOOTH_TURN)
    if jumps.any():
        leaving, arriving = region.curves.end_curvatures()
        jumps &= np.minimum(arriving, leaving[region.following]) < 0
    return np.extract(jumps, vertex)
