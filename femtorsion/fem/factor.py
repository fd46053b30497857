"""Three ways to solve a symmetric positive definite system that is given as a list of entries.

scipy's sparse LU serves for any size. Below some thousands of unknowns its set-up costs more than
its arithmetic, and a banded Cholesky or QDLDL is two to four times faster.
"""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy.linalg.lapack import dpbsv
from scipy.sparse import csc_matrix, diags
from scipy.sparse.linalg import splu

from femtorsion.arrays import Floats, Indices
from femtorsion.errors import GeometryError

MAX_BANDWIDTH = 165
MAX_BORDER = 12
MAX_QDLDL_UNKNOWNS = 30_000


class Entries(NamedTuple):
    """The upper triangle, row ≤ column. Repeats add; a column past the last is left out."""

    row: Indices
    column: Indices
    value: Floats


def solve_entries(entries: Entries, force: Floats, banded: int) -> Floats:
    """The first `banded` unknowns may lie in a narrow band; the rest couple with any."""
    if banded and len(force) - banded <= MAX_BORDER:
        found = _by_band(entries, force, banded)
        if found is not None:
            return found
    size, keep = len(force), entries.column < len(force)
    upper = csc_matrix(
        (entries.value[keep], (entries.row[keep], entries.column[keep])), (size, size)
    )
    try:
        if size <= MAX_QDLDL_UNKNOWNS:
            return np.asarray(qdldl.Solver(upper, upper=True).solve(force))
        matrix = (upper + upper.T - diags(upper.diagonal())).tocsc()
        options = {"SymmetricMode": True, "Equil": False}
        factors = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, options=options)
    except RuntimeError:
        raise GeometryError("the section is too slender to solve in floating point") from None
    return np.asarray(factors.solve(force))


def _by_band(entries: Entries, force: Floats, banded: int) -> Floats | None:
    """Cholesky in a band with a dense border; None where the band is too wide."""
    (row, column, value), size = entries, len(force)
    in_band = column < banded
    width = int(((column - row) * in_band).max())
    if width > MAX_BANDWIDTH:
        return None
    spare = banded * (width + 1)
    slot = np.where(in_band, column + row * width, spare)
    band = np.bincount(slot, value, spare + 1)[:spare].reshape(banded, -1).T
    columns = force[None]
    if size > banded:
        edge = (~in_band & (column < size)).nonzero()[0]
        slot = (column[edge] - banded) * size + row[edge]
        border = np.bincount(slot, value[edge], (size - banded) * size).reshape(-1, size)
        border[:, banded:] += np.tril(border[:, banded:], -1).T
        columns = np.concatenate([columns, border])
    _, solved, failed = dpbsv(band, columns[:, :banded].T, lower=1, overwrite_ab=1)
    if failed or size == banded:
        return None if failed else solved[:, 0]
    reduced = columns[:, banded:].T - columns[1:, :banded] @ solved
    tied = np.linalg.solve(reduced[:, 1:], reduced[:, 0])
    return np.concatenate([solved[:, 0] - solved[:, 1:] @ tied, tied])
