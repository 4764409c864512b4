"""The sections on large searches: against the hand-written ones and SPIN, and on models of other shapes."""
from __future__ import annotations

import json
from dataclasses import replace

from programs import Programs, count_in
from report import Report, mebibytes, milliseconds, number
from timing import Failure, interleave

FLOOR = "hand-written search"
ONE, TWO, MANY = "stcsp, 1 thread", "stcsp, 2 threads", "stcsp, 32 threads"
PAIR = "stcsp, 1 thread, twice at once"

# The full size, which has a million edges or more, and a small one.
SHAPES = (
    ("invaders 6 6 any", "invaders 2 2 any"),
    ("juggling 6 14", "juggling 3 5"),
    ("river 20000 12", "river 20 5"),
    ("tiles 2 5 none", "tiles 2 2"),
    ("jugs 1 101,157,211", "jugs 4 3,5"),
    ("lights 3 6", "lights 2 2"),
    ("knight 500", "knight 8"),
    ("mutex 5", "mutex 2"),
    ("philosophers 13", "philosophers 3"),
)


def floors(programs: Programs) -> Report:
    report = Report()
    rows = []
    for model, least_gain in ((programs.flags, 1.7), (programs.hanoi, 1.5)):
        ours = {name: programs.solve(model, "--threads", threads)
                for name, threads in ((ONE, "1"), (TWO, "2"), (MANY, "32"))}
        ours[PAIR] = replace(ours[ONE], words=("sh", "-c", '"$@" & "$@" && wait $!', "sh", *ours[ONE].words))
        spin = programs.spin(model)
        runs = interleave({FLOOR: programs.floor(model), **ours, **spin}, programs.rounds)
        floor, one, two, many = runs[FLOOR], runs[ONE], runs[TWO], runs[MANY]
        for name in spin:
            if runs[name].finished and count_in(runs[name], "states, stored") != count_in(floor, "nodes"):
                raise Failure(f"{name} did not search the whole of {model}")
        rows += [[f"`{model}`", name, milliseconds(done), mebibytes(done)] for name, done in runs.items()]
        report.target(f"`{model}`, 1 thread: time against the floor's", one.seconds / floor.seconds, "≤", 3, "×", one)
        report.target(f"`{model}`, 1 thread: memory against the floor's", one.peak_bytes / floor.peak_bytes,
                      "≤", 2, "×", one)
        report.target(f"`{model}`: speed of 2 threads against 1", one.seconds / two.seconds, "≥", least_gain, "×",
                      one, two)
        report.target(f"`{model}`: time of 32 threads against 2", many.seconds / two.seconds, "≤", 1.3, "×", two, many)
        if spin:
            report.target(f"`{model}`: SPIN's better time against 2 threads",
                          min(runs[name].seconds for name in spin) / two.seconds, ">", 1, "×", two)
    report.table(["Model", "Program", "Time, ms", "Peak memory, MiB"], rows)
    return report


def shapes(programs: Programs) -> Report:
    models = [programs.hanoi, *(programs.size(*sizes) for sizes in SHAPES)]
    files = {model: programs.scratch / f"{model}.json" for model in models}
    runs = interleave({model: programs.solve(model, "--threads", "1", "--stats", str(files[model]), limit=10)
                       for model in models}, programs.rounds)
    if not runs[programs.hanoi].finished:
        raise Failure(f"{programs.hanoi} did not finish, and the other rates are measured against it")
    report = Report()
    rows = []
    rates = {}
    for model, done in runs.items():
        counts = json.loads(files[model].read_text(encoding="utf-8")) if done.finished else {"nodes": 0, "edges": 0}
        if done.finished and counts["edges"] < programs.size(10**6, 1):
            raise Failure(f"{model} has only {counts['edges']} edges")
        rates[model] = counts["edges"] / done.seconds
        figures = [number(value) if done.finished else "unknown"
                   for value in (counts["nodes"], counts["edges"], rates[model] / 1e6)]
        rows.append([f"`{model}`", milliseconds(done), *figures])
        if model != programs.hanoi:
            report.target(f"`{model}`: edge rate against `{programs.hanoi}`", rates[model] / rates[programs.hanoi],
                          "≥", 0.25, "×", done)
    report.table(["Model", "Time, ms", "Nodes", "Edges", "Million edges a second"], rows)
    return report
