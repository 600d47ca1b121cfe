"""Runs the tests, the race and the solves of a finished GPU build, and writes their results as one JSON file.

scripts/gpu_report.sh calls this. The file is meant to be sent to others, so it takes only chosen fields from the
programs, and all free text loses the names of the host and the user and the paths of their folders.
"""

import argparse
import getpass
import json
import os
import re
import socket
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

Record = dict[str, Any]

SPACES = {"cuda": "Cuda", "hip": "HIP"}
MATRICES = ["gen:hpcg:104", "gen:diffusion7:160", "gen:mesh:400000", "gen:elasticity:150000", "gen:rmat:20"]
SOLVES = [
    "gen:hpcg:104 --method cg",
    "gen:hpcg:104 --method cg --format csr",
    "gen:diffusion7:100 --method cg --preconditioner amg",
    "gen:diffusion7:100 --method cg --preconditioner amg --format csr --preconditioner-format csr",
    "gen:diffusion7:100 --method gmres --preconditioner amg",
    "gen:diffusion7:100 --method bicgstab --preconditioner amg",
]
# Google Benchmark's own fields. The other numbers of an entry are the race's figures.
BOOKKEEPING = {
    "family_index",
    "per_family_instance_index",
    "repetitions",
    "repetition_index",
    "threads",
    "iterations",
    "real_time",
    "cpu_time",
}
TIME_LIMIT = 1800  # The seconds that one program may take, so that a kernel that hangs does not cost the report.
TAIL_LINES = 60
LINE_LENGTH = 400


@dataclass
class Outcome:
    """What a program did. The status is None if it did not start or did not end."""

    status: int | None
    out: str = ""
    err: str = ""


def run(*command: str | Path, limit: int | None = TIME_LIMIT, **defaults: str) -> Outcome:
    """The keywords are environment variables, which apply unless the user has set them."""
    try:
        done = subprocess.run(
            command,
            env=defaults | dict(os.environ),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=limit,
        )
    except subprocess.TimeoutExpired:
        return Outcome(None, err=f"It was stopped after {limit} s.")
    except OSError as error:
        return Outcome(None, err=f"It could not be started: {error.strerror}.")
    return Outcome(done.returncode, done.stdout, done.stderr)


def say(text: str) -> None:
    print(f"\n== {text}", file=sys.stderr, flush=True)


def parse(text: str) -> Record | None:
    """NaN and Infinity are not JSON, so they become null."""
    with suppress(ValueError):
        value = json.loads(text, parse_constant=lambda _: None)
        if isinstance(value, dict):
            return value
    return None


class Scrubber:
    """Takes private names out of free text."""

    def __init__(self, matrices: list[str]) -> None:
        folders = [(os.path.dirname(matrix), "<data>") for matrix in matrices]
        folders += [(os.environ.get("PYKNOS_TEST_DATA", ""), "<data>"), (os.path.expanduser("~"), "<home>")]
        # The shell's PWD keeps the symbolic links by which the project was reached.
        folders += [(os.getcwd(), "<project>"), (os.environ.get("PWD", ""), "<project>")]
        self.stand_ins = {
            spelling: stand_in
            for folder, stand_in in folders
            if os.path.isabs(folder)
            for spelling in (folder.rstrip("/"), os.path.normpath(folder), os.path.realpath(folder))
            if spelling.strip("/")
        }
        host = socket.gethostname()
        names = {host: "<host>", host.split(".")[0]: "<host>"}
        with suppress(KeyError, OSError):  # A container's user may have no name.
            names[getpass.getuser()] = "<user>"
        self.stand_ins |= {name: stand_in for name, stand_in in names.items() if name}
        # A path may follow a flag such as -I, whereas a short name must not match inside a word.
        choices = [
            ("" if private.startswith("/") else r"(?<![^\W_])") + re.escape(private) + r"(?![^\W_])"
            for private in sorted(self.stand_ins, key=len, reverse=True)
        ]
        self.pattern = re.compile("|".join(choices))

    def __call__(self, text: str) -> str:
        return self.pattern.sub(lambda match: self.stand_ins[match[0]], text)

    def tail(self, text: str) -> list[str]:
        return [self(line)[:LINE_LENGTH] for line in text.splitlines()[-TAIL_LINES:]]

    def failure(self, outcome: Outcome) -> Record:
        return {"result": "failed", "exit_status": outcome.status, "output": self.tail(outcome.out + outcome.err)}


def describe_gpus(back_end: str) -> list[Record]:
    if back_end == "cuda":
        # Old drivers do not know the last field.
        fields = {"name": "name", "driver_version": "driver", "memory.total": "memory", "compute_cap": "capability"}
        for asked in (list(fields), list(fields)[:-1]):
            listing = run("nvidia-smi", "--query-gpu=" + ",".join(asked), "--format=csv,noheader")
            if listing.status == 0:
                return [dict(zip(fields.values(), line.split(", "))) for line in listing.out.splitlines()]
        return []
    # AMD's driver is part of Linux, unless it was installed as a module with a version of its own.
    driver = "Linux " + re.split(r"[^\d.]", os.uname().release)[0]
    with suppress(OSError):
        driver = Path("/sys/module/amdgpu/version").read_text().strip()
    agents = re.findall(r"^ *Name: +(gfx\w+).*?Marketing Name:([^\n]*)", run("rocminfo").out, re.DOTALL | re.MULTILINE)
    return [{"name": name.strip(), "driver": driver, "architecture": architecture} for architecture, name in agents]


def describe_compilers(back_end: str, scrub: Scrubber) -> Record:
    def version(program: str, pattern: str) -> str:
        return scrub("; ".join(re.findall(pattern, run(program, "--version").out)))

    if back_end == "hip":
        return {"hipcc": version("hipcc", r"HIP version.*|clang version \S+")}
    host = os.environ.get("NVCC_WRAPPER_DEFAULT_COMPILER", "g++")
    return {"nvcc": version("nvcc", r"release .*"), "host": version(host, r"\A.*")}


def describe_commit() -> Record:
    head = run("git", "rev-parse", "HEAD")
    if head.status != 0 or not Path(".git").exists():
        return {"commit": None, "modified": None}
    return {"commit": head.out.strip(), "modified": bool(run("git", "status", "--porcelain", "-uno").out)}


def describe_build(folder: Path, status: int, scrub: Scrubber) -> Record:
    log = (folder / "build.log").read_text(errors="replace")
    kokkos = re.search(r"Pyknos: Kokkos (.*?), from ", log)
    record: Record = {"result": "passed" if status == 0 else "failed", "kokkos": kokkos and kokkos[1]}
    if status != 0:
        # The build goes on after an error, so the end of its log may not show the cause.
        errors = [line for line in log.splitlines() if re.search(r"^FAILED:|\berror\b", line, re.IGNORECASE)]
        record |= {"errors": scrub.tail("\n".join(errors[:TAIL_LINES])), "output": scrub.tail(log)}
    return record


def run_tests(folder: Path, scrub: Scrubber) -> list[Record]:
    """They share the GPU, so they run one at a time. GoogleTest prints only failures, so that the tail shows them."""
    say("Running the tests")
    results = folder.resolve() / "tests.xml"
    results.unlink(missing_ok=True)
    options = ["-j", "1", "--timeout", str(TIME_LIMIT), "--test-output-size-failed", "100000000"]
    options += ["--test-dir", str(folder), "--output-junit", str(results)]
    outcome = run("ctest", *options, limit=None, GTEST_BRIEF="1", OMP_PROC_BIND="false")
    print(outcome.out, file=sys.stderr)
    records = []
    with suppress(OSError, ElementTree.ParseError):
        for case in ElementTree.parse(results).iter("testcase"):
            ending = case.find("failure") if case.find("skipped") is None else case.find("skipped")
            reason = "" if ending is None else ending.get("message", "")
            # CTest also calls a test skipped if its program is missing.
            result = "passed" if case.get("status") == "run" else "skipped" if reason.startswith("SKIP_") else "failed"
            record: Record = {"name": case.get("name"), "result": result, "seconds": float(case.get("time", 0))}
            if result != "passed":
                record |= {"reason": scrub(reason), "output": scrub.tail(case.findtext("system-out", ""))}
            records.append(record)
    return records or [{"name": "ctest"} | scrub.failure(outcome)]


def contender(entry: Record, scrub: Scrubber) -> Record:
    """An entry's name is spmv/SPACE/MATRIX/CONTENDER/..., its label is "KIND: FORMAT", and its time is in us."""
    name = entry["name"].split("/")[3]
    if entry.get("error_occurred"):
        return {"name": name, "refused": scrub(entry["error_message"].removeprefix("refused: "))}
    kind, _, format_name = entry["label"].partition(": ")
    figures = {key: value for key, value in entry.items() if key not in BOOKKEEPING and not isinstance(value, str)}
    return {"name": name, "kind": kind, "format": format_name, "microseconds": entry["real_time"]} | figures


def run_timed(*command: str | Path) -> Outcome:
    outcome = run(*command, OMP_PROC_BIND="spread", OMP_PLACES="threads")
    print(outcome.err, end="", file=sys.stderr)
    return outcome


def race(folder: Path, space: str, matrix: str, scrub: Scrubber) -> Record:
    """One faulty format ends the program, so after a failure the automatic choice and the peers race alone."""
    name = matrix if matrix.startswith("gen:") else scrub(os.path.basename(matrix))
    say(f"Racing on {name}")
    record: Record = {"matrix": name, "result": "passed", "contenders": []}
    for contenders in ("auto,formats,peers", "auto,peers"):
        options = ["--space", space, "--contenders", contenders, "--benchmark_format=json"]
        outcome = run_timed(folder / "bin/perf_spmv", *options, matrix)
        entries = (parse(outcome.out) or {}).get("benchmarks")
        if outcome.status == 0 and entries:
            return record | {"contenders": [contender(entry, scrub) for entry in entries]}
        if record["result"] == "passed":
            record |= scrub.failure(outcome)
    return record


def solve(folder: Path, arguments: str, scrub: Scrubber) -> Record:
    """A solve that does not converge fails, but it has figures too."""
    say(f"Solving {arguments}")
    outcome = run_timed(folder / "bin/pyknos", "solve", *arguments.split(), "--json")
    figures = parse(outcome.out)
    record = {"arguments": arguments, "result": "passed", "figures": figures}
    return record if outcome.status == 0 and figures else record | scrub.failure(outcome)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--back-end", choices=SPACES, required=True)
    parser.add_argument("--architecture", required=True, help="what Kokkos was built for; empty for a user's own")
    parser.add_argument("--folder", type=Path, required=True, help="the build folder, which holds build.log")
    parser.add_argument("--build-status", type=int, required=True)
    parser.add_argument("--output", type=Path, required=True)
    parser.add_argument("matrices", nargs="*", default=MATRICES)
    given = parser.parse_args()

    scrub = Scrubber(given.matrices)
    build = describe_build(given.folder, given.build_status, scrub)
    tests = run_tests(given.folder, scrub)
    races = [race(given.folder, SPACES[given.back_end], matrix, scrub) for matrix in given.matrices]
    solves = [solve(given.folder, arguments, scrub) for arguments in SOLVES]
    failures = sum(record["result"] == "failed" for record in [build, *tests, *races, *solves])
    report = {
        "report_version": 1,
        "date": datetime.now(timezone.utc).date().isoformat(),
        **describe_commit(),
        "failures": failures,
        "back_end": given.back_end,
        "architecture": given.architecture or None,
        "gpus": describe_gpus(given.back_end),
        "compilers": describe_compilers(given.back_end, scrub),
        "build": build,
        "tests": tests,
        "races": races,
        "solves": solves,
    }
    given.output.write_text(json.dumps(report, indent=2) + "\n")
    say(f"Failures: {failures}. The report is worth sending in any case. Nothing has been sent.")
    print(f"The report is in {given.output.resolve()}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
