"""The section that projects many cores, from the work and span that bench-span measures."""
from __future__ import annotations

import json
from itertools import product

from cores import cube_model
from programs import Programs
from report import Report, number
from timing import Command, Failure, Run, interleave

UNBOUNDED = 256  # so many cores that the longest chain of work decides the time
SYMBOLIC_ENGINES = 3


def seconds(done: Run, part: str) -> float:
    """Starting and ending the process count as serial work."""
    if not done.finished:
        raise Failure("bench-span did not finish")
    times = json.loads(done.output)
    return float(times[part] + done.seconds - times["real"])


def median_projection(runs: list[Run]) -> Run:
    """Of all tries, the one of median simulated time."""
    return sorted(runs, key=lambda done: seconds(done, "simulated"))[len(runs) // 2]


def projection(programs: Programs) -> Report:
    cases = list(product((programs.flags, programs.hanoi), ((), ("--automaton",))))
    counts = (1, 2, 32, UNBOUNDED)
    runs = interleave({(model, options, cores): Command((programs.path("bench-span"),
                                                         str(programs.generated(*model.split())), str(cores), *options))
                       for (model, options), cores in product(cases, counts)},
                      min(programs.rounds, 3), median_projection)
    report = Report()
    rows = []
    for model, options in cases:
        times = {cores: seconds(runs[model, options, cores], "simulated") for cores in counts}
        if len({json.loads(runs[model, options, cores].output)["states"] for cores in counts}) > 1:
            raise Failure(f"the size of {model} depends on the number of cores")
        # The least work of any run, so that one slow run cannot make two cores look more than twice as fast.
        work, span = min(seconds(runs[model, options, cores], "work") for cores in counts), min(times.values())
        serial = 100 * seconds(runs[model, options, 32], "serial") / work
        inside = 100 * json.loads(runs[model, options, 32].output)["serial"] / work
        name = f"`{model}`" + (", automaton built" if options else "")
        if not options:
            report.target(f"{name}: serial phases, of the time on 1 thread", serial, "<", 2, "%")
        rows.append([name, number(1000 * work), number(1000 * span), number(serial) + "%", number(inside) + "%",
                     *(number(work / time) + "×" for time in (times[2], times[32], span + (work - span) / 32))])
    report.table(["Model", "Work, ms", "Span, ms", "Serial", "Serial, without the process", "2 cores, simulated",
                  "32 cores, simulated", "32 cores, by Brent's bound"], rows)
    return report


def plan_projection(programs: Programs) -> Report:
    """Each symbolic engine is charged a whole core, which the search then lacks."""
    words = (programs.path("bench-span"), cube_model(programs))
    runs = interleave({"one": Command((*words, "1", "--plan"), 60), "explicit": Command((*words, "32", "--plan"), 60),
                       "auto": Command((*words, str(32 - SYMBOLIC_ENGINES), "--first-answer"), 60)},
                      min(programs.rounds, 3), median_projection)
    if len({json.loads(done.output)["states"] for done in runs.values()}) > 1:
        raise Failure("the goal time of the cube depends on the number of cores")
    # The time inside the library only: the rest of the process's time has the real threads of the engines in it.
    one, explicit, auto = (json.loads(runs[name].output)["simulated"] for name in ("one", "explicit", "auto"))
    report = Report()
    report.target("`--plan` of a pocket cube on 32 cores: `--first-answer` against `explicit`", explicit / auto,
                  "≥", 0.8, "×")
    report.table(["`--plan` of a pocket cube", "Simulated time on 32 cores, ms", "Projected speed-up"],
                 [[name, number(1000 * time), number(one / time) + "×"]
                  for name, time in (("`--engine explicit`", explicit), ("`--first-answer`", auto))])
    return report
