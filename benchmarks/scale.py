"""Start-up, growth with the number of holes, a million triangles, drawings, and two cores."""

import compileall
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import femtorsion as ft
from benchmarks.suite import GEOMETRIES, medians, seconds

COMMAND = [sys.executable, "-m", "femtorsion"]
#: On a unit square, the edge length that gives a million triangles.
MILLION_EDGE = 1.55e-3


def run(*command: str) -> tuple[str, float]:
    """A process's output, and its peak memory in MB."""
    # A child starts with its parent's peak, so the measuring parent is a small one of its own.
    wrapper = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    output = subprocess.check_output([sys.executable, "-c", wrapper, *command], text=True)
    printed, _, kilobytes = output.strip().rpartition("\n")
    return printed, int(kilobytes) / 1024


def _quietly(*command: str) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def _apart(call: str) -> tuple[float, float]:
    """The number that a function of this module returns in a new process, and the memory used."""
    printed, memory = run(
        sys.executable, "-c", f"from benchmarks import scale; print(scale.{call})"
    )
    return float(printed), memory


def start_up(rounds: int) -> dict:
    compileall.compile_dir(Path(ft.__file__).parent, quiet=1)  # as pip does on installing
    solve = [*COMMAND, "solve", str(GEOMETRIES / "ipe300.toml")]
    imports = [sys.executable, "-c", "import scipy.sparse.linalg, meshpy.triangle, shapely"]
    times = medians(
        {"solve": partial(_quietly, *solve), "imports": partial(_quietly, *imports)}, rounds
    )
    return times | {"MB": run(*solve)[1]}


def perforated_plate(side: int) -> None:
    """Cut one at a time, as a user's loop would."""
    plate = ft.shapes.rectangle(20 * side, 20 * side).translate(10 * side - 10, 10 * side - 10)
    for i, j in np.ndindex(side, side):
        plate -= ft.shapes.circle(12).translate(20 * i, 20 * j)
    solution = ft.solve(plate)
    if not (solution.converged and len(solution.holes) == side**2):
        raise SystemExit(f"the plate with {side**2} holes was not solved")


def growth(rounds: int) -> dict:
    """Ten small plates take turns with one large, so that both meet the machine's drift alike."""
    jobs = {
        "100": lambda: [perforated_plate(10) for _ in range(10)],
        "1024": partial(perforated_plate, 32),
    }
    times = medians(jobs, rounds, warm=False)
    return {
        "100": times["100"] / 10,
        "1024": times["1024"],
        "MB": _apart("perforated_plate(32) or 0")[1],
    }


def million_by_femtorsion() -> float:
    square, found = ft.shapes.rectangle(1, 1), []
    took = seconds(lambda: found.append(ft.solve(square, order=1, mesh_size=MILLION_EDGE)))
    _check_million(found[0].elements, found[0].J)
    return took


def million_by_scikit_fem() -> float:
    import skfem
    from meshpy import triangle
    from skfem.models import laplace, unit_load

    def solve() -> None:
        square = triangle.MeshInfo()
        square.set_points([(0, 0), (1, 0), (1, 1), (0, 1)])
        square.set_facets([(0, 1), (1, 2), (2, 3), (3, 0)])
        made = triangle.build(square, max_volume=1.5 * 3**0.5 / 4 * MILLION_EDGE**2, min_angle=28)
        mesh = skfem.MeshTri(np.array(made.points).T.copy(), np.array(made.elements).T.copy())
        basis = skfem.Basis(mesh, skfem.ElementTriP1())
        load = 2 * unit_load.assemble(basis)
        phi = skfem.solve(*skfem.condense(laplace.assemble(basis), load, D=basis.get_dofs()))
        _check_million(mesh.nelements, load @ phi)

    return seconds(solve)


def _check_million(elements: int, constant: float) -> None:
    if not (0.97e6 < elements < 1.05e6 and abs(constant / ft.hand.rectangle(1, 1).J - 1) < 1e-4):
        raise SystemExit(f"{elements} triangles gave J = {constant}")


def million() -> dict:
    (ours, memory), (theirs, _) = (
        _apart("million_by_femtorsion()"),
        _apart("million_by_scikit_fem()"),
    )
    return {"femtorsion": ours, "scikit-fem": theirs, "MB": memory}


def two_cores(rounds: int) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        sweep = [*COMMAND, "sweep", "keyed_shaft", "diameter=40", "fillet=0.1:1:200"]
        sweep += ["--csv", os.path.join(folder, "sweep.csv"), "--jobs"]
        return medians({jobs: partial(_quietly, *sweep, jobs) for jobs in "12"}, rounds, warm=False)


def drawings(folder: Path, rounds: int) -> dict:
    """Seconds to read and solve each, once the libraries are loaded."""
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".dxf", ".svg", ".dat"))
    return medians(
        {path.name: partial(lambda p: ft.solve(ft.load(p)), path) for path in paths}, rounds
    )
