"""Times the installed Python package against C++ and the floor, and prints a Markdown table.

usage: python bench/python/overhead.py [BUILD]    BUILD has the benchmarks; the exit code is 1 if a target is missed
"""
from __future__ import annotations

import re
import statistics
import subprocess
import sys
import timeit
from pathlib import Path
from typing import Callable, Iterator

import numpy
import pandas

import stcsp

# What it is, its measure, its bound and their unit.
Figure = tuple[str, float, float, str]


def seconds(call: Callable[[], object], calls: int = 1) -> float:
    """The median of five rounds, after one that warms up. The garbage collector runs as usual."""
    return statistics.median(timeit.repeat(call, "import gc; gc.enable()", repeat=6, number=calls)[1:]) / calls


def small_calls(programs: Path) -> Iterator[Figure]:
    printed = subprocess.run([programs / "bench-pricing"], check=True, capture_output=True, text=True).stdout
    native = {name: int(time) / 1000 for time, name in re.findall(r"(\d+) ns (.*)", printed)}
    model = stcsp.parse("var x : [0, 9]; first x == 0; abs (next x - x) == 1; eventually x eq 4;")
    solver, automaton, prices = model.compile(), model.solve(), numpy.ones((5, 10), int)
    calls: dict[str, Callable[[], object]] = {
        "model.plan": model.plan,
        "solver.plan": solver.plan,
        "solver.plan after rows": lambda: solver.plan(after={"x": [0, 1, 0]}),
        "solver.plan with prices": lambda: solver.plan(prices={"x": prices}),
        "automaton.count": lambda: automaton.count(6),
    }
    for name, call in calls.items():
        yield f"{name}, beyond its {native[name]:.1f} µs in C++", seconds(call, 2000) * 1e6 - native[name], 20, "µs"


def large_model() -> stcsp.Model:
    model = stcsp.Model()
    x, y = model.var("x", 0, 99_999), model.var("y", 0, 99_999)
    for value in range(100_000):
        model += (x != value) | (stcsp.next(y) <= x + value)
    return model


def large_calls(programs: Path) -> Iterator[Figure]:
    unit = seconds(lambda: subprocess.run([programs / "bench-floor", "flags", "20"], check=True, capture_output=True))
    yield "Building a model of 100,000 constraints", seconds(large_model) / unit, 2, "F"
    model = stcsp.parse("var temp : [-9999.9, 9999.9]; var alarm : bool; abs (next temp - temp) <= 0.5;"
                        "temp gt 5000 -> next alarm;")
    steps = numpy.random.default_rng(1).integers(-5, 6, 1_000_000)
    frame = pandas.DataFrame({"temp": steps.cumsum() / 10, "alarm": False})
    if not model.check(frame):
        sys.exit("the readings were refused")
    yield "Checking a DataFrame of a million rows", seconds(lambda: model.check(frame)) / unit, 1, "F"


def main() -> int:
    programs = Path(sys.argv[1] if len(sys.argv) > 1 else "build") / "bin"
    figures = [*small_calls(programs), *large_calls(programs)]
    print("| From Python | Measured | Target |\n|---|--:|--:|")
    for name, measure, bound, unit in figures:
        print(f"| {name} | {measure:.2f} {unit} | {bound} {unit} |")
    return int(any(measure > bound for _, measure, bound, _ in figures))


if __name__ == "__main__":
    sys.exit(main())
