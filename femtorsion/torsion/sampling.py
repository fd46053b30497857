"""A solution's fields on a fine triangulation, for figures and for export."""

import numpy as np

from femtorsion.arrays import Floats
from femtorsion.fem.cells import Cells
from femtorsion.fem.lattice import Lattice, sample_lattice
from femtorsion.torsion.solution import Solution

FIELD_NAMES = ("phi", "warping", "tau_xz", "tau_yz", "tau")


def sample_fields(solution: Solution, budget: int) -> Lattice:
    """The values are those of `FIELD_NAMES`, in that order and in the user's units."""
    analysis = solution._analysis
    fields, area = analysis.estimate.fields, analysis.scale**2

    def quantities(cells: Cells) -> Floats:
        phi, omega = cells.values(fields.amplitudes[:, cells.elements])
        omega = analysis.warping.about_shear_center(omega, cells.z, cells.elements[:, None])
        stress = fields.stresses(cells).mean(0) * (solution.torque * analysis.stress_per_torque)
        return np.array([phi * area, omega * area, stress.real, stress.imag, np.abs(stress)])

    return sample_lattice(fields.space, quantities, budget)
