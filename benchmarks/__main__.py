"""Run the benchmark, and rewrite the figures on the performance page."""

import argparse
import json
import os
from pathlib import Path

# Every solver gets one core. This must be said before numpy and numba load.
for _variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ[_variable] = "1"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--search", action="store_true", help="first find the peers' best settings")
    parser.add_argument("--drawings", type=Path, metavar="FOLDER", help="also time these drawings")
    parser.add_argument("--rounds", type=int, default=5, help="timed runs of each job")
    arguments = parser.parse_args()
    from benchmarks import page, peers, scale

    for peer in peers.PEERS if arguments.search else ():
        peers.search(peer)
    rounds, few = arguments.rounds, min(arguments.rounds, 3)
    parts = {
        "suite": lambda: peers.measure(rounds),
        "curves": peers.error_against_time,
        "start-up": lambda: scale.start_up(2 * rounds),
        "growth": lambda: scale.growth(few),
        "million": scale.million,
        "cores": lambda: scale.two_cores(rounds),
        "drawings": lambda: scale.drawings(arguments.drawings, few) if arguments.drawings else {},
    }
    results = {}
    for name, measure in parts.items():
        results[name] = measure()
        print(name, json.dumps(results[name]), flush=True)
    page.publish(results)


main()
