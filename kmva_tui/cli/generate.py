import sys
from typing import Annotated, Literal

from typer import Argument

from kmva_tui.errors import InputError

NUMBERS = {
    "spgrid": "X Y SEED",
    "sprand": "N M SEED",
    "spacyc": "N M SEED",
    "layered": "N C D SEED",
    "lattice": "N SEED",
}


def generate(
    family: Annotated[
        Literal["spgrid", "sprand", "spacyc", "layered", "lattice"], Argument(metavar="FAMILY")
    ],
    numbers: Annotated[list[int], Argument(metavar="NUMBERS...")],
) -> None:
    """Write a random network to standard output.

    \b
    The paper's families, as DIMACS:
      spgrid X Y SEED     X layers, each a ring of Y nodes
      sprand N M SEED     N nodes and M arcs
      spacyc N M SEED     the same, without cycles
    N × N grids from s to t, as CSV with a column of delays:
      layered N C D SEED  side to side; lengths up to C and delays up to D
      lattice N SEED      corner to corner; both up to 10
    """
    from kmva_tui.network import delay_grids
    from kmva_tui.network.generators import GENERATORS

    if len(numbers) != len(NUMBERS[family].split()):
        raise InputError(f"{family} takes {NUMBERS[family]}, not {' '.join(map(str, numbers))}.")
    if family in GENERATORS:
        sys.stdout.writelines(GENERATORS[family](*numbers).dimacs())
    else:
        sys.stdout.writelines((delay_grids.layered if family == "layered" else delay_grids.lattice)(*numbers))
