"""Element matrices with their interior unknowns condensed out, and problems solved on them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from femtorsion.arrays import Floats, Indices
from femtorsion.fem.linear import Constraints, solve_assembled, upper_pairs
from femtorsion.fem.space import Space


@dataclass(frozen=True, eq=False)
class System:
    """One stiffness and several loads, ready to be solved under different constraints."""

    space: Space
    matrices: Floats  # (entries of the upper triangle, elements)
    loads: Floats  # (loads, shared, elements)
    interior: Floats  # (elements, interior, shared + loads): the interior's response to each

    @staticmethod
    def assemble(
        space: Space, loads: int, parts: Iterable[tuple[Indices, Floats, Floats]]
    ) -> System:
        """`parts` gives batches of elements, their stiffness matrices and their load vectors."""
        count, shared = len(space.mesh), 3 * space.order
        inner = (space.order - 1) * (space.order - 2) // 2
        first, second = upper_pairs(shared)
        matrices, vectors = np.empty((len(first), count)), np.empty((loads, shared, count))
        interior = np.empty((count, inner, shared + loads))
        for elements, stiffness, load in parts:
            whole = np.concatenate([stiffness[:, :, :shared], load], axis=2)
            reduced = whole[:, :shared]
            if inner:
                response = np.linalg.inv(stiffness[:, shared:, shared:]) @ whole[:, shared:]
                interior[elements] = response
                reduced = reduced - stiffness[:, :shared, shared:] @ response
            matrices[:, elements] = reduced[:, first, second].T
            vectors[:, :, elements] = reduced[:, :, shared:].T
        if inner:
            signs = np.ascontiguousarray(space.signs.T)
            matrices *= signs[first]
            matrices *= signs[second]
            vectors *= signs
        return System(space, matrices, vectors, interior)

    def solve(
        self,
        load: int,
        constraints: Constraints,
        stiffness_factor: Floats | None = None,
        load_factor: Floats | None = None,
    ) -> tuple[Floats, Floats]:
        """The field for one load, and its tied values. The factors scale single elements."""
        space, shared = self.space, 3 * self.space.order
        matrices, force = self.matrices, self.loads[load]
        particular = self.interior[:, :, shared + load]
        if stiffness_factor is not None:
            matrices = matrices * stiffness_factor
            particular = particular / stiffness_factor[:, None]
        if load_factor is not None:
            force, particular = force * load_factor, particular * load_factor[:, None]
        values, tied = solve_assembled(space, matrices, force, constraints)
        outer = values[space.shared] * space.signs
        inner = particular - (self.interior[:, :, :shared] @ outer[:, :, None])[:, :, 0]
        return np.concatenate([outer, inner], axis=1), tied
