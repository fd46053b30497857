"""A solved section before any torque is applied; what is not asked for is not computed."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from femtorsion.arrays import Floats
from femtorsion.digits import significant
from femtorsion.fem.threads import single_threaded_blas
from femtorsion.geometry.section import Section
from femtorsion.geometry.tolerance import place
from femtorsion.mesh.mesh import Mesh
from femtorsion.torsion.corners import Corners
from femtorsion.torsion.estimate import Estimate, stress_tolerance
from femtorsion.torsion.warping import Warping, fit_warping


@dataclass(frozen=True, eq=False)
class Analysis:
    section: Section
    estimate: Estimate
    corners: Corners
    rtol: float
    fixed_mesh: bool
    unknown_cap: int

    @property
    def mesh(self) -> Mesh:
        return self.estimate.fields.mesh

    @property
    def scale(self) -> float:
        return self.mesh.domain.scale

    @property
    def stress_per_torque(self) -> float:
        """Turns a stress of the fields into one under unit torque."""
        return 1 / (self.estimate.J * self.scale**3)

    @property
    def parts(self) -> int:
        return self.section._region.parts

    @property
    def bounds_hold(self) -> bool:
        return self.mesh.follows_curves or bool(self.mesh.domain.curves.straight.all())

    @cached_property
    def hole_order(self) -> list[tuple[int, int]]:
        """Largest first, then from the left: each hole's loop, and its place among the holes."""
        region = self.section._region
        loops = np.flatnonzero(region.loops.areas < 0)
        corner = np.array([region.curves.start[region.loops.pieces[loop]].mean() for loop in loops])
        areas = (region.loops.areas[loops] / region.area).round(9)
        order = np.lexsort((corner.imag, (corner.real / region.extent).round(9), areas))
        return [(int(loops[hole]), int(hole)) for hole in order]

    @cached_property
    def warping(self) -> Warping:
        materials = self.section._materials
        young = [material.E for material in materials]
        weights: Floats = self.estimate.fields.moduli
        if None not in young:
            weights = np.array([0, *young], float)[self.mesh.labels] / young[0]
        return fit_warping(self.estimate.fields, weights)

    @cached_property
    def warping_constant(self) -> float:
        constant = self.warping.constant() * self.scale**6
        noise = 1e-10 * self.estimate.J * self.scale**4 * self.section.area
        return constant if constant > noise else 0.0

    @cached_property
    def warping_peak(self) -> float:
        return self.warping.peak() * self.scale**2

    @cached_property
    def warping_shear(self) -> float:
        """The peak shear stress under a unit warping torque."""
        if not self.warping_constant or len(self.corners.sharp):
            return np.inf if self.warping_constant else 0.0
        with single_threaded_blas():
            return self.warping.secondary_peak() * self.scale**3 / self.warping_constant

    @cached_property
    def notes(self) -> tuple[str, ...]:
        notes, corners = list(self.section.notes), self.corners
        vertices = self.section._region.vertices.points
        for label, material in enumerate(self.section._materials, 1):
            if label not in self.mesh.labels:
                scaled = " J is still GJ over that G, as it is the first." * (label == 1)
                notes.append(
                    f"Nothing is left of the material with G = {material.G:g}: later solids "
                    f"cover it, or cuts remove it.{scaled}"
                )
        if self.parts > 1:
            notes.append(
                f"The section has {self.parts} separate parts. They are taken to twist together "
                "without touching, so their J add; there is no shear centre or Cw."
            )
        if len(corners.sharp):
            count, plural = len(corners.sharp), "s" * (len(corners.sharp) > 1)
            notes.append(
                f"The elastic stress is infinite at {count} sharp inside corner{plural}. "
                "--fillet R (Section.fillet in Python) rounds them for a real peak."
            )
            region = self.section._region
            if np.isin(corners.sharp, region.vertices.end[region.following < 0]).any():
                notes.append(
                    "Some of those corners are junctions of materials, which no fillet rounds; "
                    "a seam that meets a straight edge at a right angle has a finite stress."
                )
        if len(corners.facets):
            notes.append(
                f"The outline turns inward by 25° or less at {len(corners.facets)} of its points, "
                f"such as {place(vertices[corners.facets[0]])}. These are read as a curve drawn "
                "in facets, not as corners, and the stress there is averaged along one facet. "
                "If one is a real corner its stress is infinite: draw it with its radius."
            )
        if not self.bounds_hold:
            notes.append(
                "Straight elements do not follow the curved outline, so J_lower and J_upper "
                "bound the polygon's J and not the section's."
            )
        if self.fixed_mesh:
            notes.append("The mesh was fixed, not adapted; the stresses depend on it.")
        elif not self.estimate.meets(self.rtol):
            notes.append(self._shortfall())
        return tuple(notes)

    def _shortfall(self) -> str:
        estimate = self.estimate
        if estimate.floor > self.rtol / 2:
            cause = "round-off in the coordinates allows no better (is it far from the origin?)"
        elif estimate.fields.space.unknowns > self.unknown_cap / 4:
            cause = f"a finer mesh would pass the cap of {self.unknown_cap:,} unknowns"
        else:
            cause = "finer meshes brought no gain"
        return (
            f"The tolerance was not met: {cause}. J is known to {significant(estimate.gap, 2)} "
            f"of itself (asked: {self.rtol:g}) and the peak stress to "
            f"{significant(estimate.peak.doubt, 2)} (asked: {stress_tolerance(self.rtol):.2g})."
        )
