"""Prandtl's problem and the warping problem on one mesh, and the bracket on J that they give.

All is for a unit rate of twist, in the domain's coordinates, with moduli g relative to the first.

    Prandtl  ∇·(∇Φ / g) = −2, Φ = 0 outside and Φk on hole k    τ = (∂Φ/∂y, −∂Φ/∂x)
    warping  ∇·τ = 0, τ·n = 0                                    τ = g·(∂ω/∂x − y, ∂ω/∂y + x)

For any Φ and ω whatever, 4∫Φ + 4ΣΦk·Ak − ∫|τ_Φ|²/g ≤ J ≤ ∫|τ_ω|²/g, and the two differ by
∫|τ_ω − τ_Φ|²/g (Prager and Synge). So an inexact linear solve widens the bracket but keeps it true.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Points, cross, dot
from femtorsion.fem.cells import Cells, batches
from femtorsion.fem.linear import ZERO, Constraints
from femtorsion.fem.reference import quadrature_table
from femtorsion.fem.space import Space
from femtorsion.fem.system import System
from femtorsion.mesh.locate import Places
from femtorsion.mesh.mesh import Mesh

_EXTRA_POINTS = 2  # each way, on curved elements, whose integrands are not polynomials


class Bracket(NamedTuple):
    lower: float
    upper: float
    indicator: Floats  # each element's share of upper − lower
    allowance: float  # for quadrature and round-off; not yet in lower and upper


@dataclass(frozen=True, eq=False)
class Fields:
    space: Space
    moduli: Floats  # of each element
    poles: Points  # what each element's part is taken to turn about, for the sake of round-off
    amplitudes: Floats  # of Φ, and of ω about those poles
    hole_areas: Floats  # in the order of the region's loops
    hole_phi: Floats

    @property
    def mesh(self) -> Mesh:
        return self.space.mesh

    def stresses(self, cells: Cells) -> Points:
        """The Prandtl stress and the warping stress at the cells' points."""
        gradients = cells.gradients(self.amplitudes[:, cells.elements])
        return self._from_gradients(gradients, cells.z, cells.elements[:, None])

    def sample(self, places: Places, z: Points) -> tuple[Floats, Points]:
        """Φ and ω, and the two stresses, at the places of the points z."""
        values, gradients = self.space.sample(self.amplitudes, places)
        return values, self._from_gradients(gradients, z, places.element)

    def _from_gradients(self, gradients: Points, z: Points, element: Indices) -> Points:
        gradients[0] *= -1j
        gradients[1] += 1j * (z - self.poles[element])
        gradients[1] *= self.moduli[element]
        return gradients

    @cached_property
    def bracket(self) -> Bracket:
        mesh, order = self.mesh, self.space.order
        indicator, bounds, doubt = np.empty(len(mesh)), np.zeros(2), 0.0
        # A finer rule than assembly's, so that the solution cannot have been fitted to its points.
        for cells in batches(mesh, order, max(order, 2), order + _EXTRA_POINTS + 1):
            energies = self._energies(cells)
            bounds += energies[:2].sum(1)
            indicator[cells.elements] = energies[2]
            if cells.det.shape[1] > 1:
                coarser = quadrature_table(order, order + _EXTRA_POINTS)
                again = self._energies(Cells.of(mesh, cells.elements, coarser))
                doubt += np.abs(again[:2] - energies[:2]).sum()
        lower, upper = bounds[0] + 4 * self.hole_areas @ self.hole_phi, bounds[1]
        mismatch = abs(upper - lower - indicator.sum())
        return Bracket(float(lower), float(upper), indicator, float(doubt + mismatch))

    def _energies(self, cells: Cells) -> Floats:
        """Each element's part of the lower bound, of the upper bound and of their difference."""
        if not cells.det.min() > 0:
            return np.full((3, len(cells.elements)), np.inf)
        prandtl, warping = self.stresses(cells)
        gap, moduli = warping - prandtl, self.moduli[cells.elements]
        energies = cells.integrals(np.array([dot(each, each) for each in (prandtl, warping, gap)]))
        energies /= moduli
        phi = cells.integrals(cells.values(self.amplitudes[0, cells.elements]))
        energies[0] = 4 * phi - energies[0]
        return energies


def solve_fields(mesh: Mesh, order: int, moduli_of_label: Floats) -> Fields:
    space, moduli = Space(mesh, order), moduli_of_label[mesh.labels]
    part_sizes = np.bincount(mesh.parts)
    centers = np.zeros(len(part_sizes), complex)
    np.add.at(centers, mesh.parts, mesh.points)
    poles = np.asarray(centers / part_sizes, complex)[mesh.parts[mesh.triangles[:, 0]]]

    def element_terms() -> Iterator[tuple[Indices, Floats, Floats]]:
        for cells in batches(mesh, order, max(order, 2), order + _EXTRA_POINTS):
            turning = -1j * (cells.z - poles[cells.elements, None])
            loads = np.stack([cells.source_load(2.0), cells.flux_load(turning)], axis=2)
            yield cells.elements, cells.stiffness(), loads

    system = System.assemble(space, 2, element_terms())
    weight = None if (moduli == 1).all() else moduli

    # Tying a hole's unknowns and loading them with 2Ak is ∮τ ds = 2Ak in weak form.
    loops, outline = mesh.domain.region.loops, mesh.outline_chords
    loop, is_hole = loops.of_piece[mesh.chords.piece[outline]], loops.areas < 0
    if mesh.follows_curves:
        hole_areas = -loops.areas[is_hole] / mesh.domain.scale**2
    else:
        swept = cross(mesh.points[mesh.chords.a[outline]], mesh.points[mesh.chords.b[outline]])
        hole_areas = -np.bincount(loop, swept)[is_hole] / 2
    group = np.where(is_hole, is_hole.cumsum() - 1, ZERO)[loop]
    held = Constraints.on_chords(space, outline, group, 2 * hole_areas)
    phi, hole_phi = system.solve(0, held, None if weight is None else 1 / weight)

    one_of_each_part = np.empty(len(part_sizes), np.intp)
    one_of_each_part[mesh.parts] = np.arange(len(mesh.points))
    omega, _ = system.solve(1, Constraints.pinned(space, one_of_each_part), weight, weight)
    return Fields(space, moduli, poles, np.array([phi, omega]), hole_areas, hole_phi)
