"""Elements evaluated at reference points: their maps, and the integrals that assembly needs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, Points, cross, dot
from femtorsion.fem.reference import Table, quadrature_table
from femtorsion.mesh.mesh import Mesh

#: Points in one batch of elements; keeps the work in cache and the memory bounded.
_BATCH_POINTS = 40_000


class Cells(NamedTuple):
    """Arrays with a row for each element and a column for each point, or one where constant."""

    elements: Indices
    table: Table
    z: Points
    zu: Points  # the derivatives of z along the reference axes
    zv: Points
    det: Floats

    @staticmethod
    def of(mesh: Mesh, elements: Indices, table: Table) -> Cells:
        amplitudes = mesh.map_amplitudes(elements)
        z: Points
        if amplitudes.shape[1] == 3:
            z = amplitudes @ table.vertex_values
            zu, zv = amplitudes[:, 1:2] - amplitudes[:, :1], amplitudes[:, 2:] - amplitudes[:, :1]
        else:
            origin = amplitudes[:, :1].copy()
            amplitudes[:, :3] -= origin  # so that tiny elements keep their digits
            modes, count = table.map_modes[: amplitudes.shape[1]], len(table.u)
            mapped = np.empty((len(elements), 3 * count), complex)
            mapped.real, mapped.imag = np.array([amplitudes.real, amplitudes.imag]) @ modes
            z, zu, zv = origin + mapped[:, :count], mapped[:, count:-count], mapped[:, -count:]
        return Cells(elements, table, z, zu, zv, cross(zu, zv))

    def values(self, amplitudes: Floats) -> Floats:
        return np.asarray(amplitudes @ self.table.shapes[0])

    def gradients(self, amplitudes: Floats) -> Points:
        slopes, count = amplitudes @ self.table.slopes, len(self.table.u)
        turn: Points = np.reciprocal(self.det) * np.complex128(1j)  # cheaper than dividing
        return slopes[..., count:] * (self.zu * turn) - slopes[..., :count] * (self.zv * turn)

    def integrals(self, values: Floats) -> Floats:
        """∫ values dA over each element."""
        return (values * self.det) @ self.table.weights

    def stiffness(self, coefficient: Floats | None = None) -> Floats:
        """∫ k ∇Ni·∇Nj dA, as one product of metric terms with a reference tensor."""
        scale = 1 / self.det if coefficient is None else coefficient / self.det
        zu, zv = self.zu, self.zv
        metric = np.concatenate([dot(zv, zv) * scale, dot(zu, zv) * -scale, dot(zu, zu) * scale], 1)
        tensor = self.table.affine_stiffness if metric.shape[1] == 3 else self.table.stiffness
        size = self.table.shapes.shape[1]
        return (metric @ tensor).reshape(-1, size, size)

    def source_load(self, source: Floats | float) -> Floats:
        """∫ f Ni dA."""
        return np.asarray((source * self.det * self.table.weights) @ self.table.shapes[0].T)

    def flux_load(self, flux: Points) -> Floats:
        """∫ q·∇Ni dA."""
        flux = flux * self.table.weights
        return np.concatenate([cross(flux, self.zv), cross(self.zu, flux)], 1) @ self.table.slopes.T


def batches(mesh: Mesh, order: int, straight_points: int, curved_points: int) -> Iterator[Cells]:
    """All elements at Gauss points, so many each way; straight and curved ones apart."""
    straight = (mesh.bend_slot < 0).nonzero()[0]
    for elements, count in ((straight, straight_points), (mesh.bends.elements, curved_points)):
        size = _BATCH_POINTS // count**2
        for begin in range(0, len(elements), size):
            yield Cells.of(mesh, elements[begin : begin + size], quadrature_table(order, count))
