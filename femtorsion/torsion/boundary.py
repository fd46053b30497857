"""The shear stress along each closed outline."""

from dataclasses import dataclass

import numpy as np

from femtorsion.arrays import Floats, as_xy
from femtorsion.fem.traces import edge_samples
from femtorsion.torsion.analysis import Analysis


@dataclass(frozen=True, eq=False)
class BoundaryStress:
    """One closed outline, walked with the material on the left."""

    points: Floats  # (n, 2)
    distance: Floats  # along the outline, from the first point
    tau: Floats  # the size of the shear stress, which runs along the outline
    hole: int | None  # its index in `Solution.holes`; None for the outside of a part


def boundary_stresses(analysis: Analysis, torque: float) -> tuple[BoundaryStress, ...]:
    mesh, fields = analysis.mesh, analysis.estimate.fields
    loops = mesh.domain.region.loops
    edges = edge_samples(fields.space, fields.stresses)
    tau = np.abs(edges.values.mean(0)) * abs(torque) * analysis.stress_per_torque
    position = np.zeros(len(loops.of_piece), np.intp)
    position[np.concatenate(loops.pieces)] = np.arange((loops.of_piece >= 0).sum())
    piece = mesh.chords.piece[mesh.sides.chord]
    sides = np.lexsort((mesh.sides.chord, position[piece]))
    sides = sides[loops.of_piece[piece[sides]] >= 0]
    of_loop = np.split(sides, np.flatnonzero(np.diff(loops.of_piece[piece[sides]])) + 1)

    def along(loop: int, hole: int | None) -> BoundaryStress:
        z = mesh.domain.to_user(edges.z[of_loop[loop]].ravel())
        distance = np.concatenate([[0], np.abs(np.diff(z)).cumsum()])
        return BoundaryStress(as_xy(z), distance, tau[of_loop[loop]].ravel(), hole)

    outer = [along(loop, None) for loop in np.flatnonzero(loops.areas > 0).tolist()]
    return (*outer, *(along(loop, n) for n, (loop, _) in enumerate(analysis.hole_order)))
