"""The sections on bounds: what they gain, what they cost where they cannot help, and tours beside two peers."""
from __future__ import annotations

import json
import re
from itertools import chain
from pathlib import Path

from programs import Programs
from report import Report, milliseconds, number
from timing import Command, Failure, interleave, run

OFF = ("--disable", "projections")
SALESMAN = """const N = {places};
var at : [0, N - 1]; local seen[N] : bool; first at == 0;
let east(p) = p * p * 37 % 101; let north(p) = p * p * p * 11 % 97;
forall i in 0..N-1 {{ seen[i] == (at eq i or (0 fby seen[i])); }}
if all (seen) then (next at eq 0) else (not seen[next at]);
eventually all (seen) and at eq 0;
minimize abs (east(next at) - east(at)) + abs (north(next at) - north(at));
"""


def nodes_of(programs: Programs, command: Command) -> str:
    path = programs.scratch / "bounds.json"
    done = run(Command((*command.words, "--stats", str(path), "--time-limit", str(command.limit)), command.limit + 5,
                       (0, 3)))
    return ("> " if done.exit_code else "") + number(json.loads(path.read_text(encoding="utf-8"))["nodes"])


def bounds(programs: Programs) -> Report:
    """Plans with and without projections, where they help."""
    rows = []
    for model in programs.size(("logistics 3 7 1", "elevator 10 9 1", "flags 24"), ("logistics 2 2 1",)):
        question = ("--plan", "--engine", "explicit", "--disable", "symmetry,subsumption")
        commands = {"on": programs.solve(model, *question, limit=3),
                    "off": programs.solve(model, *question, *OFF, limit=3)}
        runs = interleave(commands, programs.rounds)
        pairs = [(milliseconds(runs[key]), nodes_of(programs, command)) for key, command in commands.items()]
        rows.append([f"`{model}`", *chain.from_iterable(pairs)])
    report = Report()
    report.table(["`--plan` of", "With projections, ms", "Nodes", "Without, ms", "Nodes"], rows)
    places = programs.size(19, 6)
    salesman = programs.written("salesman", SALESMAN.format(places=places))
    blind = interleave({threads: programs.solve(salesman, "--plan", *OFF, "-j", str(threads)) for threads in (1, 2)},
                       programs.rounds)
    gain = blind[1].seconds / blind[2].seconds
    report.blocks.append(f"Without projections, the cheapest tour of {places} places gains {number(gain)}× from a "
                         "second thread.")
    report.target("The gain of a second thread for the cheapest tour", gain, "≥", 1.6, "×", *blind.values())
    return report


def overhead(programs: Programs) -> Report:
    """The time with projections against that without, on the families of the other sections."""
    families = programs.size(("flags 20", "hanoi 13", "juggling 6 14", "river 20000 12", "tiles 2 5 none",
                              "jugs 1 101,157,211", "lights 3 6", "knight 500", "mutex 5", "philosophers 13"),
                             ("hanoi 4",))
    report = Report()
    rows = []
    for model in families:
        commands = {(question, off): programs.solve(model, "-j1", *question, *off, exit_codes=(0, 1))
                    for question in ((), ("--plan", "--engine", "explicit")) for off in ((), OFF)}
        runs = interleave(commands, programs.rounds)
        ratios = {question: runs[question, ()].seconds / runs[question, OFF].seconds for question, _ in commands}
        pairs = [(milliseconds(runs[question, ()]), f"{ratio:.2f}×") for question, ratio in ratios.items()]
        rows.append([f"`{model}`", *chain.from_iterable(pairs)])
        for question, ratio in ratios.items():
            report.target(f"`{model}`, {'`--plan`' if question else 'all solutions'}", ratio, "≤", 1.1, "×")
    report.table(["Model", "All solutions, ms", "Against none", "`--plan`, ms", "Against none"], rows)
    return report


def tours(programs: Programs) -> Report:
    rows = []
    for model in programs.size(("tour 21 100 1", "tour 41 60 1", "tour 61 60 1", "tour 101 20 1"), ("tour 6 40 1",)):
        data = str(programs.generated(*model.split(), "--data"))
        peers = {name: Command((path, data), 5) for name in ("labels", "gecode")
                 if Path(path := programs.path(f"bench-tour-{name}")).exists()}
        ours = programs.solve(model, "--plan", "--to-goal", "--show", "at", "-j1", limit=10)
        runs = interleave({"ours": ours, **peers}, programs.rounds)
        costs = {cost for done in runs.values() if done.finished for cost in re.findall(r"cost (\d+)", done.output)}
        if len(costs) > 1:
            raise Failure(f"the programs disagree on the cost of {model}")
        times = [milliseconds(runs.get(name)) for name in ("ours", "gecode", "labels")]
        rows.append([f"`{model}`", "".join(costs), *times])
    report = Report()
    report.table(["Model", "Least cost", "stcsp, ms", "Gecode, ms", "Dynamic program, ms"], rows)
    return report
