"""The shear centre and the warping constant, in the domain's coordinates.

Trefftz's centre is the pole that makes ω orthogonal to 1, x and y; moving the pole by d adds a
plane of slope i·d to ω. So fit a plane to ω and take it away; Cw is ∫ω² dA of what is left.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Points, dot
from femtorsion.fem.cells import batches
from femtorsion.fem.linear import Constraints
from femtorsion.fem.system import System
from femtorsion.fem.traces import edge_samples
from femtorsion.torsion.fields import Fields


class Warping(NamedTuple):
    """For each separate part."""

    fields: Fields
    weights: Floats  # each element's E, relative to the first material's
    offset: Floats
    slope: Points

    def about_shear_center(self, omega: Floats, z: Points, element: Indices) -> Floats:
        mesh = self.fields.mesh
        part = mesh.parts[mesh.triangles[element, 0]]
        plane: Floats = self.offset[part] + dot(self.slope[part], z - self.fields.poles[element])
        return omega - plane

    def shear_center(self) -> complex:
        """Of the part that holds the first element."""
        mesh = self.fields.mesh
        return complex(self.fields.poles[0] + 1j * self.slope[mesh.parts[mesh.triangles[0, 0]]])

    def constant(self) -> float:
        fields, order, total = self.fields, self.fields.space.order, 0.0
        for cells in batches(fields.mesh, order, order + 1, order + 3):
            omega = cells.values(fields.amplitudes[1, cells.elements])
            omega = self.about_shear_center(omega, cells.z, cells.elements[:, None])
            total += float(cells.integrals(omega**2) @ self.weights[cells.elements])
        return total

    def peak(self) -> float:
        """The greatest |ω|, weighted by E: times B/Cw it is the warping normal stress."""
        fields, element = self.fields, self.fields.mesh.sides.element
        edges = edge_samples(
            fields.space, lambda cells: cells.values(fields.amplitudes[1, cells.elements]) + 0j
        )
        omega = self.about_shear_center(edges.values.real, edges.z, element[:, None])
        return float((edges.with_crests(np.abs(omega))[0].max(1) * self.weights[element]).max())

    def secondary_peak(self) -> float:
        """The greatest |g∇χ|, where ∇·(g∇χ) = E·ω: times Tw/Cw it is the warping shear stress."""
        fields, space = self.fields, self.fields.space

        def terms() -> Iterator[tuple[Indices, Floats, Floats]]:
            for cells in batches(space.mesh, space.order, space.order + 1, space.order + 3):
                omega = cells.values(fields.amplitudes[1, cells.elements])
                omega = self.about_shear_center(omega, cells.z, cells.elements[:, None])
                yield cells.elements, cells.stiffness(), cells.source_load(omega)[..., None]

        pinned = Constraints.pinned(space, np.zeros(1, np.intp))
        chi, _ = System.assemble(space, 1, terms()).solve(0, pinned, fields.moduli, self.weights)
        edges = edge_samples(space, lambda cells: cells.gradients(chi[cells.elements]))
        crests = edges.with_crests(np.abs(edges.values))[0].max(1)
        return float((crests * fields.moduli[space.mesh.sides.element]).max())


def fit_warping(fields: Fields, weights: Floats) -> Warping:
    mesh, order = fields.mesh, fields.space.order
    products = np.zeros((mesh.parts.max() + 1, 3, 4))
    for cells in batches(mesh, order, order + 1, order + 3):
        z = cells.z - fields.poles[cells.elements, None]
        omega = cells.values(fields.amplitudes[1, cells.elements])
        basis = np.stack([np.ones(z.shape), z.real, z.imag, omega], axis=1)
        measure = cells.det * cells.table.weights * weights[cells.elements, None]
        part = mesh.parts[mesh.triangles[cells.elements, 0]]
        np.add.at(products, part, (basis[:, :3] * measure[:, None]) @ basis.mT)
    offset, along_x, along_y = np.linalg.solve(products[:, :, :3], products[:, :, 3:])[:, :, 0].T
    return Warping(fields, weights, offset, along_x + 1j * along_y)
