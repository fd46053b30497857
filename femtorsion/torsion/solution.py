"""`Solution`: the results for a section under a torque, in the user's coordinates and units."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, is_dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femtorsion.arrays import Floats, Points, as_xy
from femtorsion.errors import InputError
from femtorsion.geometry.proximity import boxes_around, overlapping
from femtorsion.geometry.section import Section, points_from, positive
from femtorsion.mesh.locate import locate
from femtorsion.torsion.analysis import Analysis
from femtorsion.torsion.boundary import BoundaryStress, boundary_stresses
from femtorsion.units import quantity

_JSON_KEYS = (
    "J J_lower J_upper bounds_hold converged torque tau_max tau_max_at Wt sharp_corners "
    "tau_away_from_corners tau_away_at tau_max_mesh holes area centroid Ixx Iyy Ixy shear_center "
    "Cw GJ materials parts order elements unknowns units notes"
)


@dataclass(frozen=True)
class SharpCorner:
    at: tuple[float, float]
    angle: float  # of the material, in degrees
    exponent: float  # the stress grows as distance to this (negative) power
    radius: float  # of the circle that `tau_away_from_corners` leaves out


@dataclass(frozen=True)
class Hole:
    area: float
    phi: float  # the hole's constant for G·θ = 1


@dataclass(frozen=True)
class MaterialStress:
    G: float
    E: float | None
    area: float
    tau_max: float
    tau_away_from_corners: float


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """What `solve` returns. It is immutable, and can be pickled."""

    _analysis: Analysis
    torque: float

    @property
    def section(self) -> Section:
        return self._analysis.section

    @property
    def J(self) -> float:
        """The torsion constant: the middle of the bracket."""
        return self._analysis.estimate.J * self._analysis.scale**4

    @property
    def J_lower(self) -> float:
        return self._analysis.estimate.lower * self._analysis.scale**4

    @property
    def J_upper(self) -> float:
        return self._analysis.estimate.upper * self._analysis.scale**4

    @property
    def bounds_hold(self) -> bool:
        """False where the mesh does not follow the outline exactly: order 1 on a curve."""
        return self._analysis.bounds_hold

    @property
    def converged(self) -> bool:
        return self._analysis.estimate.meets(self._analysis.rtol)

    @property
    def GJ(self) -> float | None:
        modulus = self.section._materials[0].G
        return None if modulus is None else modulus * self.J

    @property
    def tau_max(self) -> float:
        """The peak shear stress; infinite where the section has a sharp inside corner."""
        singular = len(self._analysis.corners.sharp) and self.torque
        return math.inf if singular else self.tau_away_from_corners

    @property
    def tau_max_at(self) -> tuple[float, float]:
        """The place of the peak: the sharpest corner, if there is one."""
        corners = self.sharp_corners
        return min(corners, key=lambda c: c.exponent).at if corners else self.tau_away_at

    @property
    def tau_away_from_corners(self) -> float:
        return self._stress(self._analysis.estimate.peak.stress)

    @property
    def tau_away_at(self) -> tuple[float, float]:
        return self._point(self._analysis.estimate.peak.at)

    @property
    def tau_max_mesh(self) -> float | None:
        """On a fixed mesh, its highest stress, corners included: a property of that mesh."""
        analysis = self._analysis
        return self._stress(analysis.estimate.peak.on_mesh) if analysis.fixed_mesh else None

    @property
    def Wt(self) -> float | None:
        """The torsional section modulus, torque / tau_max."""
        analysis = self._analysis
        if len(analysis.corners.sharp):
            return None
        return 1 / (analysis.estimate.peak.stress * analysis.stress_per_torque)

    @property
    def sharp_corners(self) -> tuple[SharpCorner, ...]:
        corners, points = self._analysis.corners, self.section._region.vertices.points
        return tuple(
            SharpCorner(
                (float(points[vertex].real), float(points[vertex].imag)),
                round(math.degrees(corners.angle[vertex]), 9),
                float(corners.power[vertex] - 1),
                float(radius),
            )
            for vertex, radius in zip(corners.sharp, corners.radii, strict=True)
        )

    @property
    def holes(self) -> tuple[Hole, ...]:
        """Largest first."""
        analysis, areas = self._analysis, self.section._region.loops.areas
        phi = analysis.estimate.fields.hole_phi * analysis.scale**2
        return tuple(Hole(float(-areas[loop]), float(phi[n])) for loop, n in analysis.hole_order)

    @property
    def materials(self) -> tuple[MaterialStress, ...]:
        """Each material's peak stress; empty where no modulus was given."""
        mesh, region = self._analysis.mesh, self.section._region
        singular = mesh.labels[np.isin(mesh.triangles, self._analysis.corners.sharp).any(1)]
        found = []
        for label, (G, E) in enumerate(self.section._materials, 1):
            if G is not None and label in mesh.labels:
                away = self._stress(self._analysis.estimate.peak.of_label[label])
                peak = math.inf if label in singular and self.torque else away
                found.append(MaterialStress(G, E, region.area_of(label), peak, away))
        return tuple(found)

    @property
    def area(self) -> float:
        return self.section.area

    @property
    def centroid(self) -> tuple[float, float]:
        return self.section.centroid

    @property
    def Ixx(self) -> float:
        return self.section._region.moments.xx

    @property
    def Iyy(self) -> float:
        return self.section._region.moments.yy

    @property
    def Ixy(self) -> float:
        return self.section._region.moments.xy

    @property
    def shear_center(self) -> tuple[float, float] | None:
        """Trefftz's centre; None for separate parts."""
        return None if self.parts > 1 else self._point(self._analysis.warping.shear_center())

    @property
    def Cw(self) -> float | None:
        """The warping constant about the shear centre; None for separate parts."""
        return None if self.parts > 1 else self._analysis.warping_constant

    @property
    def parts(self) -> int:
        return self._analysis.parts

    @property
    def order(self) -> int:
        return self._analysis.estimate.fields.space.order

    @property
    def elements(self) -> int:
        return len(self._analysis.mesh)

    @property
    def unknowns(self) -> int:
        """Of each of the two problems, before the boundary conditions."""
        return self._analysis.estimate.fields.space.unknowns

    @property
    def units(self) -> str | None:
        return self.section.units

    @property
    def notes(self) -> tuple[str, ...]:
        """Every repair made to the input, and every caveat."""
        return self._analysis.notes

    def with_torque(self, torque: float | str) -> Solution:
        """The same solution under another torque, without solving again."""
        return replace(self, torque=quantity(torque, "torque", self.units, name="torque"))

    def twist(self, length: float | str) -> float:
        """The angle, in radians, through which a bar of this length twists; warping is free."""
        if self.GJ is None:
            raise InputError("the twist needs a shear modulus: give --G, or Section.with_material")
        span = positive(quantity(length, "length", self.units, name="length"), "length")
        return self.torque * span / self.GJ

    def stress_at(self, points: ArrayLike) -> Floats:
        """τxz and τyz at (x, y) points: nan outside the material, inf on a sharp corner."""
        z, analysis = points_from(points, "points"), self._analysis
        stress = as_xy(self._sample(z)[2]) * (self.torque * analysis.stress_per_torque)
        if len(analysis.corners.sharp) and self.torque:
            corners = self.section._region.vertices.points[analysis.corners.sharp]
            near = boxes_around(corners, 1e-12 * analysis.scale)
            stress[overlapping(boxes_around(z.ravel(), 0.0), near)[0]] = np.inf
        return stress.reshape(*z.shape, 2)

    def phi_at(self, points: ArrayLike) -> Floats:
        """Prandtl's stress function for G·θ = 1; nan outside the material."""
        z = points_from(points, "points")
        return self._sample(z)[0].reshape(z.shape) * self._analysis.scale**2

    def warping_at(self, points: ArrayLike) -> Floats:
        """The axial displacement for a unit rate of twist about the shear centre; nan outside."""
        z = points_from(points, "points")
        return self._sample(z)[1].reshape(z.shape) * self._analysis.scale**2

    def boundary_stress(self) -> tuple[BoundaryStress, ...]:
        """The stress along the outside of each part, and then round each hole."""
        return boundary_stresses(self._analysis, self.torque)

    def to_dict(self) -> dict[str, Any]:
        """The results as strict JSON holds them: an infinite stress is None."""
        results = {key: jsonable(getattr(self, key)) for key in _JSON_KEYS.split()}
        return {"name": self.section.name, **results}

    def __repr__(self) -> str:
        return (
            f"<Solution: J {self.J:.7g}, tau_max {self.tau_max:.4g} under torque {self.torque:g}>"
        )

    def _repr_html_(self) -> str:
        # The notebook's hook has to live here, though the page is made by a later layer.
        from femtorsion.report.html import notebook_card

        return notebook_card(self)

    def _stress(self, in_fields: float) -> float:
        return float(in_fields * self._analysis.stress_per_torque * abs(self.torque))

    def _point(self, in_domain: complex) -> tuple[float, float]:
        domain = self._analysis.mesh.domain
        z = domain.origin + domain.scale * in_domain
        return z.real, z.imag

    def _sample(self, points: Points) -> tuple[Floats, Floats, Points]:
        analysis, flat = self._analysis, points.ravel()
        z = analysis.mesh.domain.from_user(np.where(np.isfinite(flat), flat, 1e99))
        places = locate(analysis.mesh, z)
        z = z[places.found]
        values, stresses = analysis.estimate.fields.sample(places, z)
        phi, omega = np.full((2, len(flat)), np.nan)
        stress = np.full(len(flat), complex(np.nan, np.nan))
        phi[places.found], stress[places.found] = values[0], stresses.mean(0)
        omega[places.found] = analysis.warping.about_shear_center(values[1], z, places.element)
        return phi, omega, stress


def jsonable(value: object) -> Any:
    """Lists, dicts and finite numbers in place of tuples, records and infinities."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, dict):
        return {key: jsonable(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [jsonable(item) for item in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    return value
