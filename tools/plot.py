#!/usr/bin/env python3
"""Draws the plots of docs/benchmarks.md from that page's own tables. Needs matplotlib."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parent.parent / "docs"
Row = dict[str, str]


def read_table(column: str) -> list[Row]:
    """The rows of the table that has this column."""
    for block in (DOCS / "benchmarks.md").read_text().split("\n\n"):
        lines = [[cell.strip(" `") for cell in line[1:-1].split("|")] for line in block.splitlines()]
        if block.startswith("|") and column in lines[0]:
            return [dict(zip(lines[0], line, strict=True)) for line in lines[2:]]
    raise SystemExit(f"no table has the column {column!r}")


def numbers(rows: list[Row], column: str) -> list[float]:
    return [float(row[column].lstrip(">")) for row in rows]


def scaling() -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    rows = read_table("Proof, MB")
    sizes = numbers(rows, "Proof, MB")
    lines = [
        ("`check`", "resolint check", "o-C0"),
        ("`lrat-trim -S`", "lrat-trim -S", "x--C0"),
        ("Trim", "resolint, trimming", "o-C1"),
        ("Trim within 500 MB", "the same within 500 MB", "s-C2"),
        ("`lrat-trim`", "lrat-trim, trimming", "x--C1"),
    ]
    for axes, unit, label in zip(figure.subplots(1, 2), ("s", "MB"), ("seconds", "peak megabytes"), strict=True):
        for column, name, style in lines:
            axes.plot(sizes, numbers(rows, f"{column}, {unit}".lstrip("`")), style, label=name)
        axes.set(xscale="log", yscale="log", xlabel="megabytes of text LRAT", ylabel=label)
    figure.axes[0].legend(fontsize="small")
    return figure


def real() -> Figure:
    figure = Figure(figsize=(9, 4), layout="constrained")
    gain, time = figure.subplots(1, 2)
    column = "Trimmed size, millions"
    rows = [row for row in read_table(column) if row[column]]
    sizes = numbers(rows, column)
    for label, marker in [("fast", "v"), ("Release 1.0", "x"), ("default", "o"), ("max", "^")]:
        gain.plot(sizes, numbers(rows, label), marker, label=label)
    gain.set(ylabel="size against the trimmed proof", ylim=(0, 1.1))
    gain.legend(loc="upper center", ncols=4, fontsize="small")
    cpu = numbers(rows, "CPU s")
    time.plot(sizes, cpu, "o", color="C2", label="default, CPU")
    time.plot(sizes, numbers(rows, "Seconds"), "s", color="C4", label="default, wall on two cores")
    linear = [size * sum(cpu) / sum(sizes) for size in sizes]
    time.plot(sizes, linear, ":", color="gray", label="in proportion to the size")
    time.set(ylabel="seconds", yscale="log")
    time.legend(fontsize="small")
    for axes in (gain, time):
        axes.set(xscale="log", xlabel="size of the trimmed proof, in millions")
        axes.set_xticks([2, 5, 10, 20, 50], ["2", "5", "10", "20", "50"])
        axes.set_xticks([], minor=True)
    return figure


def mes() -> Figure:
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    rows = sorted(read_table("MUSer2's seconds"), key=lambda row: float(row["Speed-up"]))
    names = [row["Formula"] for row in rows]
    ours, theirs = numbers(rows, "Seconds"), numbers(rows, "MUSer2's seconds")
    axes.hlines(names, ours, theirs, color="lightgray")
    axes.plot(ours, names, "o", label="resolint mes")
    axes.plot(theirs, names, "x", label="MUSer2")
    axes.set(xscale="log", xlabel="seconds; at 30 the run had not finished")
    axes.legend(loc="lower left")
    return figure


if __name__ == "__main__":
    # The same tables then give the same files.
    matplotlib.rcParams.update({"svg.hashsalt": "resolint", "svg.fonttype": "none"})
    for draw in (scaling, real, mes):
        draw().savefig(DOCS / "images" / f"{draw.__name__}.svg", metadata={"Date": None})
