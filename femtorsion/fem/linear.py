"""Sum element matrices into one symmetric positive definite system, and solve it."""

from functools import cache
from typing import NamedTuple

import numpy as np

from femtorsion.arrays import Floats, Indices, sums
from femtorsion.fem.factor import Entries, solve_entries
from femtorsion.fem.space import Space

FREE, ZERO = -2, -1


class Constraints(NamedTuple):
    """Each shared unknown is FREE, ZERO, or in a group 0, 1, ... that has one value."""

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


@cache
def upper_pairs(size: int) -> tuple[Indices, Indices]:
    """The entries of a symmetric element matrix that are kept: its upper triangle."""
    first, second = np.triu_indices(size)
    return first, second


def solve_assembled(
    space: Space, matrices: Floats, loads: Floats, constraints: Constraints
) -> tuple[Floats, Floats]:
    """The value of every shared unknown, and of every group. The arrays have a column an element."""
    free = space.sweep[constraints.group[space.sweep] == FREE]
    size = len(free) + len(constraints.group_loads)
    # Free unknowns come first, then the groups; what is held at zero goes to a spare last row.
    row = np.where(constraints.group == ZERO, size, len(free) + constraints.group)
    row[free] = np.arange(len(free))
    rows = row[space.shared.T]
    force = sums(rows.ravel(), loads.ravel(), size + 1)[:size]
    force[len(free) :] += constraints.group_loads
    values = np.zeros(size + 1)
    if size:
        first, second = upper_pairs(len(rows))
        one, other = rows[first], rows[second]
        if size > len(free):
            # Two vertices of one group put their entry on the diagonal, from both triangles.
            matrices = np.where((one == other) & (first != second)[:, None], 2 * matrices, matrices)
        entries = Entries(
            np.minimum(one, other).ravel(), np.maximum(one, other).ravel(), matrices.ravel()
        )
        values[:size] = solve_entries(entries, force, len(free))
    return values[row], values[len(free) : size]
