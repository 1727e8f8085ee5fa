"""python -m benchmarks [SUITE...] [--network FILE[:SOURCE:TARGET[:K[:DELAY]]]]...
[--demand NETWORK TRIPS [K[:MAX_DETOUR]]...]... [--defend FILE:SOURCE:TARGET:K[:DELAY] Q]..."""

import argparse
import os
import platform
from collections.abc import Callable
from pathlib import Path

from benchmarks import app, defence, delays, demand, experiments, genetic, pages, proofs, reading, roads
from benchmarks.measuring import Subject


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE")
    parser.add_argument("--network", action="append", default=[], type=Subject.parse)
    parser.add_argument("--demand", action="append", default=[], nargs="+")
    parser.add_argument("--defend", action="append", default=[], nargs=2)
    given = parser.parse_args()
    files = list(dict.fromkeys(Path(each.location) for each in given.network if Path(each.location).exists()))
    suites: dict[str, Callable[[], None]] = {
        "proofs": proofs.main,
        "files": lambda: proofs.on_files(given.network) if given.network else None,
        "milp": proofs.against_milp,
        "delays": delays.main,
        "genetic": genetic.main,
        "demand": lambda: demand.main(given.demand),
        "defence": lambda: defence.main(given.defend),
        "app": lambda: app.main(given.network),
        "pages": lambda: pages.main(given.network),
        "experiments": experiments.main,
        "reading": lambda: reading.main(files),
        "roads": lambda: roads.main(files),
    }
    if unknown := set(given.suites) - set(suites):
        parser.error(f"no suite {unknown.pop()}; there are {', '.join(suites)}")
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    for name in given.suites or suites:
        suites[name]()


if __name__ == "__main__":
    main()
