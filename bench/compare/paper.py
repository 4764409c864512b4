"""The sections that repeat the experiments of Lee, Lee and Zhong (2018), with Gecode as their peer."""
from __future__ import annotations

import statistics
from itertools import product
from typing import Optional, Sequence

from programs import Programs
from report import Plot, Report, milliseconds, number
from timing import Command, Failure, Run, interleave

FIXED_LIMIT = 2
GROWING_LIMIT = 0.3
GRID_LIMIT = 0.1


def require_same_verdict(model: str, *runs: Optional[Run]) -> None:
    if len({done.exit_code for done in runs if done and done.finished}) > 1:
        raise Failure(f"the programs disagree on whether {model} has a plan")


def side_by_side(runs: dict[str, Run], keys: Sequence[str]) -> str:
    return " / ".join(milliseconds(runs.get(key)) for key in keys)


def river(programs: Programs) -> Report:
    crowds, boats = programs.size((range(40, 241, 20), range(4, 9)), (range(6, 8), range(4, 5)))
    models = {(people, seats): f"river {people} {seats}" for people, seats in product(crowds, boats)}
    commands: dict[str, Command] = {}
    for (people, _), model in models.items():
        # With four seats or more, 2n - 3 crossings are always enough.
        commands[model] = programs.solve(model, limit=FIXED_LIMIT)
        commands |= programs.gecode("fixed", 2 * people - 3, model, FIXED_LIMIT)
        commands |= programs.gecode("growing", 2 * people - 3, model, GROWING_LIMIT)
    unit, runs = programs.beside_floor(commands)
    ours = [runs[model] for model in models.values()]
    report = Report()
    report.target(f"All {len(ours)} rivers together", sum(done.seconds for done in ours) / unit, "<", 1, " F", *ours)
    leads = []
    for model in models.values():
        peers = [runs[key] for key in (f"fixed {model}", f"growing {model}") if key in runs]
        require_same_verdict(model, runs[model], *peers)
        leads += [peer.seconds / runs[model].seconds for peer in peers]
    if leads:
        report.target("Gecode's time for one plan against ours for all, at its best", min(leads), ">", 1, "×", *ours)
    report.table(["People", *(f"{seats} seats" for seats in boats)], [
        [str(people), *(side_by_side(runs, [peer + models[people, seats] for peer in ("", "fixed ", "growing ")])
                        for seats in boats)] for people in crowds[::5]])
    lines = {f"{name}, {seats} seats": [(float(people), 1000 * done.seconds) for people in crowds
                                        if (done := runs.get(peer + models[people, seats])) and done.finished]
             for name, peer in (("stcsp", ""), ("Gecode, fixed", "fixed ")) for seats in (boats[0], boats[-1])}
    report.plot(Plot("river", "All plans by stcsp, one plan by Gecode", "people of each kind", "milliseconds", lines))
    return report


def deadlines(programs: Programs) -> Report:
    rivers = programs.size([f"river {20 * step} {seats}" for step, seats in enumerate((5, 6, 6, 7, 7, 8), 1)],
                           ["river 6 4"])
    times = programs.size((10, 40, 120, 240), (4, 12))
    commands: dict[str, Command] = {}
    for model, time in product(rivers, times):
        for goal in ("at", "next"):
            commands[f"{goal} {model} {time}"] = programs.solve(f"{model} {goal}:{time}", limit=5, exit_codes=(0, 1))
        commands |= {f"{key} {time}": command
                     for key, command in programs.gecode("fixed", time, model, GROWING_LIMIT).items()}
    unit, runs = programs.beside_floor(commands)

    def keys(model: str, time: int) -> list[str]:
        return [f"{program} {model} {time}" for program in ("at", "next", "fixed")]

    for model, time in product(rivers, times):
        require_same_verdict(f"{model} at:{time}", *map(runs.get, keys(model, time)))
    report = Report()
    at, chain = (runs[key] for key in keys(rivers[-1], times[-1])[:2])
    report.target(f"`{rivers[-1]} at:{times[-1]}`", at.seconds / unit, "<", 1, " F", at)
    report.target(f"`next:{times[-1]}` against `at:{times[-1]}`", chain.seconds / at.seconds, "≤", 1.2, "×", at, chain)
    report.table(["Model", *(f"T = {time}" for time in times)],
                 [[f"`{model}`", *(side_by_side(runs, keys(model, time)) for time in times)] for model in rivers])
    return report


def mean_time(runs: Sequence[Run]) -> float:
    return 1000 * statistics.mean(done.seconds for done in runs)


def mean_cell(runs: Sequence[Run]) -> str:
    if not runs:
        return "not built"
    stopped = sum(not done.finished for done in runs)
    return f"> {number(mean_time(runs))} ({stopped} stopped)" if stopped else number(mean_time(runs))


def grid_setting(programs: Programs, side: int, probability: float) -> dict[str, list[Run]]:
    """The runs of each program on every seed."""
    found: dict[str, list[Run]] = {"until": [], "at": [], "growing": [], "fixed": []}
    for seed in range(1, programs.size(50, 3) + 1):
        model = f"grid {side} {probability} {seed}"
        runs = interleave({f"until {model}": programs.solve(model, limit=2, exit_codes=(0, 1)),
                           f"at {model}": programs.solve(f"{model} at:{2 * side}", limit=2, exit_codes=(0, 1)),
                           **programs.gecode("growing", side * side - 1, model, GRID_LIMIT),
                           **programs.gecode("fixed", 2 * side, model, GRID_LIMIT)}, rounds=1)
        require_same_verdict(model, runs[f"until {model}"], runs.get(f"growing {model}"))
        require_same_verdict(f"{model} at:{2 * side}", runs[f"at {model}"], runs.get(f"fixed {model}"))
        for key, done in runs.items():
            found[key.split()[0]].append(done)
    return found


def grids(programs: Programs) -> Report:
    sides, probabilities = programs.size(((10, 20, 30, 40), (0.4, 0.6, 0.8)), ((3, 5), (0.6,)))
    settings = {setting: grid_setting(programs, *setting) for setting in product(sides, probabilities)}
    report = Report()
    report.table(["Side", "Probability", "With a path", "`until`", "Gecode, growing", "`@`", "Gecode, fixed"], [
        [str(side), str(probability), str(sum(done.exit_code == 0 for done in runs["until"])),
         *(mean_cell(runs[program]) for program in ("until", "growing", "at", "fixed"))]
        for (side, probability), runs in settings.items()])
    return report
