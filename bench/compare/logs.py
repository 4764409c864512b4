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
DECIMAL_RULES = """var temp : [-21474836.48, 21474836.47];
var alarm : [0, 1];
abs (next temp - temp) <= 10;
temp gt 10737418.23 -> next alarm;
"""
WINDOW_RULES = RULES + "sum (k in 0..{last}) (prev (temp gt 2000000, k, 0)) <= 120;\n"
BLOCK_ROWS = 1000


def written_log(programs: Programs, rows: int, decimals: bool = False) -> Path:
    """A random walk there and back, again and again. With `decimals` it is in hundredths."""
    steps = random.Random(1)
    walk = [1_000_000]
    while len(walk) < BLOCK_ROWS // 2:
        walk.append(walk[-1] + steps.randint(-1000, 1000))
    block = "".join(f"{temp / 100:.2f},0\n" if decimals else f"{temp},0\n" for temp in walk + walk[::-1])
    path = programs.scratch / f"{'decimals' if decimals else 'log'}{rows}.csv"
    with path.open("w", encoding="utf-8") as file:
        file.write("temp,alarm\n")
        for _ in range(rows // BLOCK_ROWS):
            file.write(block)
    return path


def logs(programs: Programs) -> Report:
    model = str(programs.written("readings", RULES))
    rows = programs.size(1_000_000, BLOCK_ROWS)
    paths = {f"{count:,}": str(written_log(programs, count)) for count in (rows, 10 * rows)}
    whole = paths[f"{rows:,}"]

    def check(*arguments: str) -> Command:
        return Command((programs.path("stcsp-query"), "check", *arguments))

    commands = {name: check(model, path) for name, path in paths.items()}
    variants = {"with two decimal places": check(str(programs.written("decimals", DECIMAL_RULES)),
                                                 str(written_log(programs, rows, decimals=True))),
                "with `--all`": check(model, whole, "--all")}
    for length in (144, 14_400):
        windowed = programs.written(f"window{length}", WINDOW_RULES.format(last=length - 1))
        variants[f"with a sum over {length:,} rows"] = check(str(windowed), whole)
    commands.update({f"{rows:,} {name}": command for name, command in variants.items()})
    unit, runs = programs.beside_floor(commands)
    short, long, decimal, listing, narrow, wide = (runs[name] for name in commands)
    fed = run(Command((programs.path("bench-monitor"), model, whole)))
    rate = count_in(fed, "letters") / max(1, count_in(fed, "microseconds"))

    report = Report()
    report.table(["Rows of 32-bit readings", "`check`, ms", "MiB"],
                 [[name, milliseconds(runs[name]), mebibytes(runs[name])] for name in commands])
    report.blocks.append(f"A `Monitor` takes {number(rate)} million of these rows a second.")
    report.target(f"`check` on {rows:,} rows", short.seconds / unit, "<", 1, " F", short)
    report.target("`check` on ten times the rows: time", long.seconds / short.seconds, "≤", 12, "×", short, long)
    report.target("`check` on ten times the rows: memory", long.peak_bytes / short.peak_bytes, "≤", 2, "×", short, long)
    report.target("`check` with decimals: time", decimal.seconds / short.seconds, "≤", 1.2, "×", short, decimal)
    report.target("`check --all`: MiB more", (listing.peak_bytes - short.peak_bytes) / 2**20, "<", 1, "",
                  short, listing)
    report.target("`check` with a window 100 times as long: time", wide.seconds / narrow.seconds, "≤", 1.5, "×",
                  narrow, wide)
    report.target("Letters a second through a `Monitor`", rate, "≥", 1, " million", fed)
    report.target("Allocations of a warm `Monitor`", count_in(fed, "allocations"), "=", 0, "", fed)
    return report
