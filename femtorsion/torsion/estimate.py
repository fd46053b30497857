"""What one mesh and order say about a section: the bracket on J, and the peak stress."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, cross, sums
from femtorsion.errors import GeometryError
from femtorsion.fem.cells import Cells
from femtorsion.fem.reference import quadrature_table
from femtorsion.mesh.mesh import Mesh
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.fields import Fields, solve_fields
from femtorsion.torsion.peak import Peak, find_peak


def stress_tolerance(rtol: float) -> float:
    """How closely the peak stress must settle: 0.1% at the default rtol, and 1% at 1e-3."""
    return float(0.1 * rtol ** (1 / 3))


class Estimate(NamedTuple):
    """In the domain's coordinates."""

    fields: Fields
    peak: Peak
    lower: float
    upper: float
    indicator: Floats  # each element's share of the error in J
    gap: float  # the relative error that may be left in J
    floor: float  # the part of it that is round-off, which no mesh removes

    @property
    def J(self) -> float:
        return (self.lower + self.upper) / 2

    def meets(self, rtol: float) -> bool:
        return self.gap <= rtol * (1 - 1e-6) and self.peak.doubt <= stress_tolerance(rtol)

    def shortfall(self, rtol: float) -> float:
        return max(self.gap / rtol, self.peak.doubt / stress_tolerance(rtol))


def estimate(mesh: Mesh, order: int, moduli: Floats, corners: Corners) -> Estimate:
    fields = solve_fields(mesh, order, moduli)
    lower, upper, indicator, allowance = fields.bracket
    domain, region = mesh.domain, mesh.domain.region
    if not np.isfinite(indicator).all():
        where = domain.place(mesh.points[mesh.triangles[np.isfinite(indicator).argmin(), 0]])
        raise GeometryError(f"the section is too thin to solve near {where}")
    # Moving the outline by δ changes J by ∮τ²δ ds, about 3δ·perimeter/area of it in a thin wall.
    blur = 0.7 * float(np.spacing(np.abs(region.curves.boxes).max())) + 4e-15 * region.extent
    floor = 2 * (1e-13 + 3 * blur * region.perimeter / region.area)
    allowance += floor / 2 * upper
    lower, upper = max(lower - allowance, 0.0), upper + allowance
    missed = 0.0
    if not mesh.follows_curves:
        slivers = _cut_off_by_chords(fields)
        indicator, missed = indicator + slivers, float(slivers.sum())
    gap = (upper - lower + missed) / ((lower + upper) / 2)
    return Estimate(fields, find_peak(fields, corners), lower, upper, indicator, gap, floor)


def _cut_off_by_chords(fields: Fields) -> Floats:
    """The J between each straight element's edge and the true curve: τ² times that area."""
    mesh = fields.mesh
    chords, (element, _, chord, _) = mesh.chords, mesh.sides
    start, end = mesh.points[chords.a[chord]], mesh.points[chords.b[chord]]
    middle = mesh.domain.curves.at(chords.piece[chord], chords.parameter(chord, 0.5))
    area = np.abs(cross(end - start, middle - start)) * 2 / 3
    stress = np.abs(fields.stresses(Cells.of(mesh, element, quadrature_table(1, 1)))).max(0)[:, 0]
    return sums(element, area * stress**2 / fields.moduli[element], len(mesh))
