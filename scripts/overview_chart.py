#!/usr/bin/env python3
"""Draws the README's chart: each matrix's time to solution, product and memory, beside those of the best peer."""

import argparse
import json
import sys
from dataclasses import dataclass
from pathlib import Path

from chart import BLUE, GREY, TITLES, Entry, is_peer, picture, results, text

LEFT, TOP, PANEL, BAR, LINE, ROW = 120, 72, 270, 110, 15, 58
PEER, GIVEN = "#d55e00", "#aaa"
BASELINE = "kokkos-kernels"
HEADINGS = ("Time to solution, in seconds", "One product, in milliseconds", "Memory, in bytes per nonzero")


@dataclass(frozen=True)
class Bar:
    value: float
    name: str
    colour: str


def title_of(contender: str) -> str:
    library = contender.partition("-")[0]
    return "Kokkos Kernels" if contender == BASELINE else TITLES.get(library, library)


def panels_of(products: dict[str, Entry], solve: dict[str, float] | None) -> list[list[Bar]]:
    """The bars of one matrix under each heading."""
    peers = [name for name, entry in products.items() if is_peer(entry) or name == BASELINE]
    milliseconds = {name: entry["real_time"] / 1000 for name, entry in products.items()}
    size = {name: entry["bytes_per_nnz"] for name, entry in products.items()}
    fastest = min(peers, key=milliseconds.__getitem__)
    smallest = min(peers, key=size.__getitem__)
    return [
        [Bar(solve["pyknos"], "Pyknos", BLUE), Bar(solve["hypre"], "hypre", PEER)] if solve else [],
        [Bar(milliseconds["auto"], "Pyknos", BLUE), Bar(milliseconds[fastest], title_of(fastest), PEER)],
        [
            Bar(size["auto"], "Pyknos", BLUE),
            Bar(size[smallest], title_of(smallest), PEER),
            Bar(size[BASELINE], "CRS", GIVEN),
        ],
    ]


def draw_bars(left: int, top: int, bars: list[Bar]) -> list[str]:
    """The longest of a group has the full width."""
    if not bars:
        return [text(left, top, "not solved by this multigrid", f'fill="{GREY}" font-size="12"')]
    parts = []
    for i, bar in enumerate(bars):
        width = round(BAR * bar.value / max(other.value for other in bars), 1)
        y = top + LINE * i
        parts.append(f'<rect x="{left}" y="{y - 6}" width="{width}" height="12" fill="{bar.colour}"/>')
        parts.append(text(left + width + 6, y, f"{bar.value:.1f}  {bar.name}", 'font-size="12"'))
    return parts


def draw(products: dict[str, dict[str, Entry]], solves: dict[str, dict[str, float]]) -> str:
    title = "Pyknos and the best peer, on matrices that simulations assemble. Shorter is better."
    parts = [text(16, 20, title, 'font-size="15" font-weight="bold"')]
    parts += [text(LEFT + PANEL * i, TOP - 24, heading, f'fill="{GREY}"') for i, heading in enumerate(HEADINGS)]
    for row, (matrix, contenders) in enumerate(products.items()):
        top = TOP + ROW * row
        parts.append(text(16, top, matrix))
        for i, bars in enumerate(panels_of(contenders, solves.get(matrix))):
            parts += draw_bars(LEFT + PANEL * i, top, bars)
    return picture(title, LEFT + PANEL * len(HEADINGS) - 50, TOP + ROW * len(products) - 8, parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("products", type=Path, help="the JSON of perf_spmv, with the contenders auto and peers")
    parser.add_argument("solves", type=Path, help="the JSON of race_solvers.py")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the SVG")
    options = parser.parse_args()
    try:
        products: dict[str, dict[str, Entry]] = {}
        for matrix, contender, entry in results([options.products], "OpenMP"):
            products.setdefault(matrix, {})[contender] = entry
        if not products:
            raise ValueError(f"{options.products} has no result on OpenMP")
        options.output.write_text(draw(products, json.loads(options.solves.read_text())), encoding="utf-8")
    except KeyError as error:
        sys.exit(f"overview_chart.py: the results lack {error}")
    except (OSError, ValueError) as error:
        sys.exit(f"overview_chart.py: {error}")


if __name__ == "__main__":
    main()
