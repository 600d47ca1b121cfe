#!/usr/bin/env python3
"""Counts what a GPU would execute for one product with each matrix, in the PTX interpreter.

`scripts/test.sh emulate_full` builds what this needs. It prints Markdown tables. With --fit it also prints the costs
that the formats' descriptors should have.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/cuda/bin/perf_count_instructions"
INTERPRETER = ROOT / "build/emulate/libpyknos_emulator.so"
SECTOR_BYTES = 32

# The cost model counts in the time that one byte takes to stream. In the time of one byte from memory, an A100 can issue
# about a quarter of a warp instruction, and its first-level caches can serve about a third of a sector.
BYTES_PER_INSTRUCTION = 4
BYTES_PER_REQUEST = 3


@dataclass
class Count:
    matrix: str
    asked: str
    format: str
    rows: int
    nnz: int
    bytes: int
    instructions: int
    active_lanes: int
    busiest_warp: int
    sector_requests: int
    matrix_sectors: int
    list_bytes: int = 0

    @property
    def cost(self) -> int:
        """Instructions and requests overlap, so the slower of the two decides."""
        return max(BYTES_PER_INSTRUCTION * self.instructions, BYTES_PER_REQUEST * self.sector_requests)


MEASURES: dict[str, tuple[Callable[[Count], float], str]] = {
    "Instructions per nonzero": (lambda c: c.instructions / c.nnz, ".2f"),
    "Active lanes": (lambda c: c.active_lanes / c.instructions, ".0f"),
    "Requests per nonzero": (lambda c: c.sector_requests / c.nnz, ".2f"),
    "Bytes per nonzero": (lambda c: c.bytes / c.nnz, ".2f"),
    "Work list per nonzero": (lambda c: c.list_bytes / c.nnz, ".2f"),
    "Read over size": (lambda c: SECTOR_BYTES * c.matrix_sectors / c.bytes, ".2f"),
    "Busiest warp": (lambda c: c.busiest_warp, ",.0f"),
}


def interpret(formats: str, matrices: list[str]) -> Iterable[str]:
    for needed in (PROGRAM, INTERPRETER):
        if not needed.exists():
            sys.exit(f"{needed} is missing; scripts/test.sh emulate_full builds it")
    with tempfile.NamedTemporaryFile() as log:
        settings = {"LD_PRELOAD": str(INTERPRETER), "PYKNOS_EMULATOR_LOG": log.name, "OMP_PROC_BIND": "false"}
        command = [str(PROGRAM), "--formats", formats, *matrices]
        done = subprocess.run(command, env=os.environ | settings, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{PROGRAM.name} failed with status {done.returncode}")
    return done.stdout.splitlines()


def print_table(heads: list[str], rows: Iterable[list[str]], left: int) -> None:
    print("| " + " | ".join(heads) + " |")
    print("|" + "---|" * left + "--:|" * (len(heads) - left))
    for row in rows:
        print("| " + " | ".join(row) + " |")
    print()


def describe(count: Count) -> list[str]:
    name = Path(count.matrix).name.removesuffix(".gz").removesuffix(".mtx")
    return [name, count.format, *(f"{measure(count):{form}}" for measure, form in MEASURES.values())]


def summarise(asked: str, counts: list[Count]) -> list[str]:
    cells = [asked, str(len(counts))]
    for measure, form in MEASURES.values():
        numbers = [measure(count) for count in counts]
        cells.append(f"{statistics.median(numbers):{form}} ({max(numbers):{form}})")
    return cells


def fit(counts: list[Count]) -> tuple[float, float]:
    """The cost per entry and per row, from a robust line through the costs per nonzero against the rows per nonzero."""
    points = [(count.rows / count.nnz, count.cost / count.nnz) for count in counts]
    slopes = [(y - v) / (x - u) for x, y in points for u, v in points if x > u]
    per_row = max(0.0, statistics.median(slopes)) if slopes else 0.0
    return statistics.median(y - per_row * x for x, y in points), per_row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("matrices", nargs="+", metavar="MATRIX", help="a file, or a name such as gen:hpcg:24")
    parser.add_argument("--formats", default="auto,plain-csr", help="the formats, between commas")
    parser.add_argument("--fit", action="store_true", help="also fit the cost model")
    arguments = parser.parse_args()

    counts = [Count(**json.loads(line)) for line in interpret(arguments.formats, arguments.matrices)]
    groups: dict[str, list[Count]] = {}
    for count in counts:
        groups.setdefault(count.asked, []).append(count)
    print_table(["Matrix", "Format", *MEASURES], map(describe, counts), left=2)
    print("Medians, with the greatest in brackets:\n")
    print_table(["Format", "Matrices", *MEASURES], (summarise(*group) for group in groups.items()), left=1)
    if arguments.fit:
        costs = ([asked, *(f"{cost:.1f}" for cost in fit(group))] for asked, group in groups.items())
        print_table(["Format", "Cost per entry", "Cost per row"], costs, left=1)


if __name__ == "__main__":
    main()
