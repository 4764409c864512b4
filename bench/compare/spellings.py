"""The section on spellings: texts with the same solutions should cost about the same.

Each file of bench/spellings is one problem. A line `//: NAME` starts a spelling, and what precedes the first is common
to all. The line `// small: N=3` gives the constants for `--small`. The planning tasks come from stcsp-gen.
"""
from __future__ import annotations

import json
import re
from dataclasses import dataclass
from pathlib import Path

from programs import ROOT, Programs, count_in
from report import Report, milliseconds, number
from timing import Command, interleave, run

# Their windows are 30 steps long.
WINDOWS = ("cool-down", "debounce", "long-run", "opening", "response", "rests", "steady-grant")
# At full size, and for `--small`.
TASKS = (("blocks 7", "blocks 3"), ("logistics 3 4 1", "logistics 2 1 1"), ("elevator 8 4 1", "elevator 3 1 1"))
TASK_SPELLINGS = ("chain", "sets", "sums", "frame", "complete", "alternatives", "arrays")


@dataclass(frozen=True)
class Problem:
    name: str
    models: dict[str, Path]
    defines: tuple[str, ...]


def read_problem(path: Path, programs: Programs) -> Problem:
    common, *parts = re.split(r"^//: (.*)\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    models = {name: programs.written(f"{path.stem}-{place}", common + text)
              for place, (name, text) in enumerate(zip(parts[::2], parts[1::2]))}
    small = " ".join(re.findall(r"^// small: (.*)$", common, flags=re.MULTILINE)).split()
    return Problem(path.stem, models, tuple(f"-D{setting}" for setting in small if programs.small))


def task_problem(arguments: str, programs: Programs) -> Problem:
    words = arguments.split()
    return Problem(words[0], {name: programs.generated(*words, "--spelling", name) for name in TASK_SPELLINGS}, ())


def nodes_per_state(problem: Problem, model: Path, programs: Programs) -> float:
    statistics = programs.scratch / "spelling.json"
    done = run(programs.solve(model, *problem.defines, "--minimize", "--stats", str(statistics)))
    return float(json.loads(statistics.read_text(encoding="utf-8"))["nodes"]) / count_in(done, "state")


def spellings(programs: Programs) -> Report:
    report = Report()
    rows = []
    unit, _ = programs.beside_floor({})
    problems = [read_problem(path, programs) for path in sorted((ROOT / "bench" / "spellings").glob("*.txt"))]
    for problem in problems + [task_problem(programs.size(full, small), programs) for full, small in TASKS]:
        runs = interleave({name: programs.solve(model, "--threads", "1", *problem.defines, limit=5)
                           for name, model in problem.models.items()}, min(3, programs.rounds))
        first, *others = (model for name, model in problem.models.items() if runs[name].finished)
        for other in others:
            run(Command((programs.path("stcsp-query"), "equal", str(first), str(other), *problem.defines)))
        quickest, *_, slowest = sorted(runs, key=lambda name: runs[name].seconds)
        allowed = max(3 * runs[quickest].seconds, unit / 10)
        report.target(f"`{problem.name}`: the slowest text, against 3 times the fastest or F/10",
                      runs[slowest].seconds / allowed, "≤", 1, "×", *runs.values())
        waste = ""
        if problem.name in WINDOWS and runs[slowest].finished:
            worst = max(nodes_per_state(problem, model, programs) for model in problem.models.values())
            report.target(f"`{problem.name}`: nodes for each state of the smallest automaton", worst, "≤", 4, "")
            waste = number(worst)
        rows.append([f"`{problem.name}`", str(len(runs)), quickest, milliseconds(runs[quickest]), slowest,
                     milliseconds(runs[slowest]), waste])
    report.table(["Problem", "Texts", "Fastest", "ms", "Slowest", "ms", "Nodes a minimal state"], rows)
    return report
