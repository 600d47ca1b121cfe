#!/usr/bin/env python3
"""Draws perf_spmv's JSON as an SVG: each matrix's speed-ups over Kokkos Kernels."""

import argparse
import json
import math
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

Entry = dict[str, Any]
Speedups = dict[str, float]
"""By contender."""

WIDTH, LEFT, RIGHT, TOP, ROW = 860, 190, 70, 100, 20
MEAN = "geometric mean"
TITLES = {"mkl": "oneMKL", "eigen": "Eigen", "cusparse": "cuSPARSE"}
INK, GREY, BLUE = "#222", "#666", "#0072b2"

# Shapes as well as colours, so that the peers stay apart in grey.
DISC = "m-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0"
PEER_MARKS = [
    ("m-4-4h8v8h-8z", "#d55e00"),
    ("m0-5l5 9h-10z", "#009e73"),
    ("m0-5l5 5l-5 5l-5-5z", "#cc79a7"),
]


@dataclass(frozen=True)
class Axis:
    """Logarithmic, so that twice as fast and twice as slow are equally far from 1."""

    low: float
    high: float

    def x(self, speedup: float) -> float:
        share = math.log(speedup / self.low) / math.log(self.high / self.low)
        return round(LEFT + share * (WIDTH - LEFT - RIGHT), 1)

    def ticks(self) -> list[float]:
        powers = range(math.ceil(math.log2(self.low)), int(math.log2(self.high)) + 1)
        return [2.0**power for power in powers]


def results(paths: list[Path], space: str) -> Iterator[tuple[str, str, Entry]]:
    """The matrix, the contender and the counters of each product that perf_spmv timed in a space."""
    for path in paths:
        for entry in json.loads(path.read_text())["benchmarks"]:
            name = entry["name"].partition("/iterations:")[0]
            _, its_space, matrix, contender = name.split("/", 3)
            if its_space == space and "speedup" in entry:
                yield matrix, contender, entry


def is_peer(entry: Entry) -> bool:
    return bool(entry.get("label", "").startswith("peer:"))


def read(paths: list[Path], space: str, ours: str) -> dict[str, Speedups]:
    """The speed-ups of our contender and of each peer at its best, by matrix."""
    matrices: dict[str, Speedups] = {}
    for matrix, contender, entry in results(paths, space):
        if contender == ours or is_peer(entry):
            row = matrices.setdefault(matrix, {})
            library = ours if contender == ours else contender.partition("-")[0]
            row[library] = max(row.get(library, 0.0), entry["speedup"])
    matrices = {name: row for name, row in matrices.items() if ours in row}
    if not matrices:
        raise ValueError(f"there is no result for {ours} on {space}")
    return dict(sorted(matrices.items(), key=lambda item: -item[1][ours]))


def means(matrices: dict[str, Speedups]) -> Speedups:
    """Only of those that ran every matrix: other means would not be comparable."""
    rows = list(matrices.values())
    return {
        name: statistics.geometric_mean(row[name] for row in rows)
        for name in rows[0]
        if all(name in row for row in rows)
    }


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x}" y="{y + 4}" {style}>{escape(words)}</text>'


def line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}"/>'


def mark(x: float, y: float, shape: str, colour: str) -> str:
    return f'<path d="M{x} {y}{shape}" fill="{colour}" stroke="#fff" stroke-width=".6"/>'


def picture(title: str, width: int, height: int, parts: list[str]) -> str:
    size = f'width="{width}" height="{height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" '
        f'fill="{INK}">\n<title>{title}</title>\n<rect {size} fill="#fff"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def draw(matrices: dict[str, Speedups], ours: str, subtitle: str) -> str:
    peers = sorted({name for row in matrices.values() for name in row} - {ours})
    marks = {name: PEER_MARKS[i % len(PEER_MARKS)] for i, name in enumerate(peers)}
    marks[ours] = (DISC, BLUE)
    values = [1.0, *(value for row in matrices.values() for value in row.values())]
    axis = Axis(min(values) / 1.1, max(values) * 1.1)
    rows = [(TOP + ROW * i, *item) for i, item in enumerate(matrices.items())]
    bottom = TOP + ROW * len(rows) + ROW // 2
    rows.append((bottom, MEAN, means(matrices)))

    heading = "Sparse matrix-vector multiplication: speed-up over Kokkos Kernels"
    parts = [
        text(16, 20, heading, 'font-size="16" font-weight="bold"'),
        text(16, 42, subtitle, f'fill="{GREY}"'),
    ]
    for i, name in enumerate([ours, *peers]):
        title = "Pyknos" if name == ours else TITLES.get(name, name)
        left = LEFT + 110 * i
        parts += [mark(left, 68, *marks[name]), text(left + 12, 68, title)]
    for tick in axis.ticks():
        x = axis.x(tick)
        parts.append(line(x, TOP - 12, x, bottom + 12, INK if tick == 1 else "#ddd"))
        parts.append(text(x, bottom + 24, f"{tick:g}\u00d7", 'text-anchor="middle"'))
    parts.append(text(axis.x(1), bottom + 40, "Kokkos Kernels", 'text-anchor="middle"'))

    for y, matrix, row in rows:
        style = 'text-anchor="end"' + (' font-weight="bold"' if matrix == MEAN else "")
        figure = f"{row[ours]:.2f}\u00d7"
        parts.append(line(LEFT, y, WIDTH - RIGHT, y, "#eee"))
        parts.append(text(LEFT - 10, y, matrix, style))
        parts.append(text(WIDTH - 16, y, figure, f'{style} fill="{BLUE}"'))
        parts += [mark(axis.x(row[n]), y, *marks[n]) for n in marks if n in row]

    return picture(heading, WIDTH, bottom + 58, parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("json", type=Path, nargs="+", help="results of perf_spmv")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the SVG")
    parser.add_argument("--space", default="OpenMP", help="default: %(default)s")
    parser.add_argument("--format", default="auto", help="default: %(default)s")
    parser.add_argument("--subtitle", default="Further right is faster.")
    options = parser.parse_args()
    try:
        matrices = read(options.json, options.space, options.format)
        svg = draw(matrices, options.format, options.subtitle)
        options.output.write_text(svg, encoding="utf-8")
    except KeyError as error:
        sys.exit(f"chart.py: not perf_spmv's JSON: {error} is missing")
    except (OSError, ValueError) as error:
        sys.exit(f"chart.py: {error}")


if __name__ == "__main__":
    main()
