#!/usr/bin/env python3
"""Races `pyknos solve --preconditioner amg` against hypre and the uncompressed control, and prints a Markdown table.

Each solves A x = 1 to a true relative residual of 1e-8. A file NAME.xyz.mtx beside NAME.mtx gives Pyknos the nodes'
coordinates. hypre is told the unknowns per node, and runs at the best of its settings in a first, untimed round.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Result = dict[str, Any]

HYPRE_SETTINGS = (["--strength", "0.25", "--aggressive"], ["--strength", "0.5", "--aggressive"], ["--strength", "0.25"])
CONTROL = ["--format", "csr", "--preconditioner-format", "csr"]
TIMED_OUT = 124


def run(command: list[str], threads: int, binding: str) -> Result:
    environment = {**os.environ, "OMP_NUM_THREADS": str(threads), "OMP_PROC_BIND": binding}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode == TIMED_OUT:
        return {"total": math.inf}
    if not done.stdout:
        raise SystemExit(f"{' '.join(command)}\n{done.stderr}")
    result: Result = json.loads(done.stdout)
    solved = result["relative_residual"] <= 1.05e-8  # hypre stops by its own estimate.
    result["total"] = result["setup_seconds"] + result["seconds"] if solved else math.inf
    return result


def median(results: list[Result], key: str) -> float:
    return float(statistics.median(result[key] for result in results))


@dataclass
class Race:
    programs: Path
    matrix: Path
    cores: int

    def pyknos(self, options: list[str]) -> Result:
        places = self.matrix.with_suffix(".xyz.mtx")
        command = [str(self.programs / "pyknos"), "solve", str(self.matrix), "--preconditioner", "amg", "--json"]
        command += ["--coordinates", str(places)] if places.exists() else []
        return run(command + options, self.cores, "spread")

    def hypre(self, options: list[str], limit: float = 0) -> Result:
        """A limit of 0 seconds is none."""
        program = [str(self.programs / "perf_hypre"), str(self.matrix), *options]
        return run(["timeout", str(limit), "mpiexec", "-n", str(self.cores), *program], 1, "false")

    def best_for_hypre(self) -> list[str]:
        found = self.pyknos([])
        known = ["--unknowns", str(found["levels"][0]["block_size"])] + ([] if found["method"] == "cg" else ["--gmres"])
        totals, limit = [], 0.0
        for setting in HYPRE_SETTINGS:
            start = time.monotonic()
            totals.append(self.hypre(known + setting, limit)["total"])
            if totals[-1] == min(totals) < math.inf:
                limit = 1.1 * (time.monotonic() - start)  # A setting that takes longer has lost.
        return known + HYPRE_SETTINGS[totals.index(min(totals))]

    def row(self, rounds: int) -> tuple[dict[str, float], list[str]]:
        """The times to solution of Pyknos and hypre, and the table's cells."""
        setting = self.best_for_hypre()
        turns = [(self.pyknos([]), self.pyknos(CONTROL), self.hypre(setting)) for _ in range(rounds)]
        own, control, peer = (list(results) for results in zip(*turns))
        seconds = {"pyknos": median(own, "total"), "hypre": median(peer, "total")}
        return seconds, [
            self.matrix.stem,
            f"{median(own, 'setup_seconds'):.2f} + {median(own, 'seconds'):.2f} ({own[0]['iterations']})",
            f"{median(peer, 'setup_seconds'):.2f} + {median(peer, 'seconds'):.2f} ({peer[0]['iterations']})",
            " ".join(word.lstrip("-") for word in setting[setting.index("--strength") + 1 :]),
            f"{seconds['hypre'] / seconds['pyknos']:.2f}",
            f"{median(control, 'seconds'):.2f} ({control[0]['iterations']})",
            f"{median(control, 'seconds') / median(own, 'seconds'):.2f}",
            f"{own[0]['hierarchy_bytes'] / control[0]['hierarchy_bytes']:.0%}",
        ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("matrices", nargs="+", type=Path)
    parser.add_argument("--programs", type=Path, default=Path("build/openmp/bin"), help="holds pyknos and perf_hypre")
    parser.add_argument("--cores", type=int, default=os.cpu_count(), help="Pyknos's threads, and hypre's ranks")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--json", type=Path, help="also saves the times to solution there, for overview_chart.py")
    arguments = parser.parse_args()
    print("| Matrix | Pyknos | hypre | Its setting | Speed-up | Control's solve | Over it | Of its bytes |")
    print("|---|--:|--:|---|--:|--:|--:|--:|")
    times = {}
    for matrix in arguments.matrices:
        times[matrix.stem], cells = Race(arguments.programs, matrix, arguments.cores).row(arguments.rounds)
        print("| " + " | ".join(cells) + " |", flush=True)
    if arguments.json:
        arguments.json.write_text(json.dumps(times, indent=2) + "\n")
    speedups = [seconds["hypre"] / seconds["pyknos"] for seconds in times.values()]
    print(f"\nThe geometric mean of the speed-ups over hypre is {statistics.geometric_mean(speedups):.2f}.")


if __name__ == "__main__":
    main()
