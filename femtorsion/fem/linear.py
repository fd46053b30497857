"""Sum element matrices into one symmetric positive definite system, and solve it."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu

from femtorsion.arrays import Floats, Indices
from femtorsion.fem.space import Space

FREE, ZERO = -2, -1


class Constraints(NamedTuple):
    """Each shared unknown is FREE, ZERO, or one of the groups 0, 1, ... that have one value each."""

    group: Indices
    group_loads: Floats

    @staticmethod
    def on_chords(space: Space, chords: Indices, groups: Indices, loads: Floats) -> "Constraints":
        """Hold the field constant along chords: at zero, or at the value of their group."""
        mesh, group = space.mesh, np.full(space.shared_count, FREE)
        group[mesh.chords.a[chords]] = group[mesh.chords.b[chords]] = groups
        if space.order > 1:
            group[space.edge_unknowns(mesh.edges.of_chord[chords])] = ZERO
        return Constraints(group, loads)

    @staticmethod
    def pinned(space: Space, vertices: Indices) -> "Constraints":
        group = np.full(space.shared_count, FREE)
        group[vertices] = ZERO
        return Constraints(group, np.empty(0))


def solve_assembled(
    space: Space, matrices: Floats, loads: Floats, constraints: Constraints
) -> tuple[Floats, Floats]:
    """The value of every shared unknown, and of every group."""
    free = constraints.group == FREE
    free_count = int(free.sum())
    size = free_count + len(constraints.group_loads)
    row = np.where(constraints.group == ZERO, size, free_count + constraints.group)
    row[free] = np.arange(free_count)
    rows = row[space.shared].astype(np.int32)
    force = np.bincount(rows.ravel(), loads.ravel(), size + 1)[:size]
    force[free_count:] += constraints.group_loads
    values = np.zeros(size + 1)
    if size:
        keep = (rows < size)[:, :, None] & (rows < size)[:, None, :]
        i, j = np.broadcast_arrays(rows[:, :, None], rows[:, None, :])
        matrix = coo_array((matrices[keep], (i[keep], j[keep])), shape=(size, size)).tocsc()
        factors = splu(
            matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        values[:size] = factors.solve(force)
    return values[row], values[free_count:size]
