"""The section on checking logs, and on a Monitor."""
from __future__ import annotations

import random
from pathlib import Path

from programs import Programs, count_in
from report import Report, mebibytes, milliseconds, number
from timing import Command, run

RULES = """const MAX = 2147483647;
var temp : [-MAX - 1, MAX];
var alarm : [0, 1];
abs (next temp - temp) <= 1000;
temp gt MAX / 2 -> next alarm;
"""
BLOCK_ROWS = 1000


def written_log(programs: Programs, rows: int) -> Path:
    """A random walk there and back, again and again."""
    steps = random.Random(1)
    walk = [1_000_000]
    while len(walk) < BLOCK_ROWS // 2:
        walk.append(walk[-1] + steps.randint(-1000, 1000))
    block = "".join(f"{temp},0\n" for temp in walk + walk[::-1])
    path = programs.scratch / f"log{rows}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("temp,alarm\n")
        for _ in range(rows // BLOCK_ROWS):
            file.write(block)
    return path


def logs(programs: Programs) -> Report:
    model = str(programs.written("readings", RULES))
    rows = programs.size(1_000_000, BLOCK_ROWS)
    paths = {f"{count:,}": str(written_log(programs, count)) for count in (rows, 10 * rows)}
    unit, runs = programs.beside_floor({name: Command((programs.path("stcsp-query"), "check", model, path))
                                        for name, path in paths.items()})
    short, long = (runs[name] for name in paths)
    fed = run(Command((programs.path("bench-monitor"), model, paths[f"{rows:,}"])))
    rate = count_in(fed, "letters") / max(1, count_in(fed, "microseconds"))

    report = Report()
    report.table(["Rows of 32-bit readings", "`check`, ms", "MiB"],
                 [[name, milliseconds(runs[name]), mebibytes(runs[name])] for name in paths])
    report.blocks.append(f"A `Monitor` takes {number(rate)} million of these rows a second.")
    report.target(f"`check` on {rows:,} rows", short.seconds / unit, "<", 1, " F", short)
    report.target("`check` on ten times the rows: time", long.seconds / short.seconds, "≤", 12, "×", short, long)
    report.target("`check` on ten times the rows: memory", long.peak_bytes / short.peak_bytes, "≤", 2, "×", short, long)
    report.target("Letters a second through a `Monitor`", rate, "≥", 1, " million", fed)
    report.target("Allocations of a warm `Monitor`", count_in(fed, "allocations"), "=", 0, "", fed)
    return report
