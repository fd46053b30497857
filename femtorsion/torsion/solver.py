"""`solve`: from a section to a solution."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from numbers import Integral

import numpy as np

from femtorsion.errors import InputError
from femtorsion.fem.reference import MAX_ORDER
from femtorsion.fem.space import Space
from femtorsion.fem.threads import single_threaded_blas
from femtorsion.geometry.section import Section, finite, positive
from femtorsion.mesh.domain import Domain
from femtorsion.mesh.generate import uniform_mesh
from femtorsion.torsion.adapt import Goal, adapt, require_within_cap
from femtorsion.torsion.analysis import Analysis
from femtorsion.torsion.corners import find_corners
from femtorsion.torsion.estimate import estimate
from femtorsion.torsion.solution import Solution
from femtorsion.units import quantity

MAX_UNKNOWNS = 2_000_000
FIXED_MESH_ORDER = 6


def solve(
    section: Section,
    *,
    torque: float | str = 1.0,
    rtol: float | None = None,
    order: int | None = None,
    mesh_size: float | str | None = None,
) -> Solution:
    """Solve Saint-Venant torsion, refining until J is bracketed and the peak stress has settled.

    `torque` is a number in the section's units, or a quantity such as "500 N·m". `rtol`, from
    1e-9 to 1e-2, is the width of the bracket: 1e-6 by default, and 1e-3 at order 1. `order` fixes
    the elements' degree, 1 to 8. `mesh_size` is an edge length, and turns adaptivity off.
    """
    steps = improving(section, torque=torque, rtol=rtol, order=order, mesh_size=mesh_size)
    return deque(steps, maxlen=1)[0]


def improving(
    section: Section,
    *,
    torque: float | str = 1.0,
    rtol: float | None = None,
    order: int | None = None,
    mesh_size: float | str | None = None,
) -> Iterator[Solution]:
    """Each solution that is better than those before it; the last is the answer."""
    if not isinstance(section, Section):
        raise InputError(f"expected a Section, not {type(section).__name__}; see femtorsion.load")
    load = quantity(torque, "torque", section.units, name="torque")
    goal = _checked_goal(rtol, order)
    region, materials = section._region, section._materials
    region.loops  # noqa: B018 - refuses an outline that touches itself
    moduli = np.array([0, *((material.G or 1) / (materials[0].G or 1) for material in materials)])
    domain, corners = Domain.of(region), find_corners(region, moduli)
    with single_threaded_blas():
        if mesh_size is None:
            estimates = adapt(domain, moduli, corners, goal)
        else:
            size = quantity(mesh_size, "length", section.units, name="mesh_size")
            space = _fixed_space(domain, positive(size, "mesh_size"), goal.order or FIXED_MESH_ORDER)
            estimates = iter([estimate(space.mesh, space.order, moduli, corners)])
        least = math.inf
        for found in estimates:
            if found.shortfall(goal.rtol) <= least:
                least = found.shortfall(goal.rtol)
                fixed = mesh_size is not None
                yield Solution(Analysis(section, found, corners, goal.rtol, fixed, MAX_UNKNOWNS), load)


def _checked_goal(rtol: float | None, order: int | None) -> Goal:
    if order is not None and not (isinstance(order, Integral) and 1 <= order <= MAX_ORDER):
        raise InputError(f"order must be a whole number from 1 to {MAX_ORDER}, not {order!r}")
    if rtol is None:
        rtol = 1e-3 if order == 1 else 1e-6
    if not 1e-9 * (1 - 1e-9) <= finite(rtol, "rtol") <= 1e-2 * (1 + 1e-9):
        raise InputError(f"rtol must lie between 1e-9 and 1e-2, not {rtol:g}")
    return Goal(float(rtol), None if order is None else int(order), MAX_UNKNOWNS)


def _fixed_space(domain: Domain, size: float, order: int) -> Space:
    region, size = domain.region, max(size, 1e-30 * domain.scale)
    vertices = region.area / (math.sqrt(3) / 2 * size**2) + region.perimeter / (2 * size)
    require_within_cap(vertices * order**2, MAX_UNKNOWNS)
    mesh = uniform_mesh(domain, size / domain.scale, MAX_UNKNOWNS // order**2, follows_curves=order > 1)
    space = Space(mesh, order)
    require_within_cap(space.unknowns, MAX_UNKNOWNS)
    return space
