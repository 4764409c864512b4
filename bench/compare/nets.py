"""The section on Petri nets, in which one variable selects among hundreds of moves, with SPIN as the peer."""
from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path

from programs import Programs, count_in
from report import Report, milliseconds, number
from timing import Failure, interleave, run

PLACE = r"(p\[?\d+\]?)"


def promela(model: str) -> tuple[int, str]:
    """The number of transitions of a net that is written as stcsp-gen writes one, and the net as a SPIN process."""
    text = re.sub(r"//.*", "", model)
    bounds = re.search(rf"var {PLACE} : \[0, (\d+)\]", text)
    marking = re.findall(rf"first {PLACE} == (\d+)", text)
    if not bounds or not marking:
        raise Failure("the model is not a net with places p0, p1, ... or p[0], p[1], ...")
    most = int(bounds[2])
    guards: dict[int, list[str]] = defaultdict(list)
    effects: dict[int, list[str]] = defaultdict(list)
    for move, needs in re.findall(r"fire eq (\d+) -> ([^;]*);", text):
        guards[int(move)] += [f"{place} >= {tokens}" for place, tokens in re.findall(rf"{PLACE} ge (\d+)", needs)]
    for place, summands in re.findall(rf"next {PLACE} == ([^;]*);", text):
        for sign, weight, move in re.findall(r"([+-]) (?:(\d+) \* )?\(fire eq (\d+)\)", summands):
            effects[int(move)].append(f"{place} = {place} {sign} {weight or 1}")
            if sign == "+":
                guards[int(move)].append(f"{place} <= {most - int(weight or 1)}")
    moves = sorted({*guards, *effects})
    lines = [f"unsigned {place} : {most.bit_length()} = {tokens};" for place, tokens in marking]
    lines += ["active proctype net() {", "  do"]
    lines += [f"  :: d_step {{ {' && '.join(guards[move]) or 'true'} -> {'; '.join(effects[move]) or 'skip'} }}"
              for move in moves]
    return len(moves), re.sub(r"[\[\]]", "", "\n".join([*lines, "  od", "}", ""]))


def nets(programs: Programs) -> Report:
    families = programs.size(("ring 150 3", "dekker 13"), ("ring 12 2",))
    models: dict[str, Path] = {family: programs.generated(*family.split(), "none") for family in families}
    models.update({path.stem: path for path in sorted(programs.nets.glob("*.csp"))} if programs.nets else {})
    report = Report()
    rows = []
    for name, path in models.items():
        moves, process = promela(path.read_text(encoding="utf-8"))
        ours = {"search": programs.solve(path, "-j1"), "minimal": programs.solve(path, "-j1", "--minimize")}
        once = run(ours["search"])
        if not once.finished:
            rows.append([f"`{name}`", number(moves), "", milliseconds(once), "", ""])
            continue
        # The solver has one more state, for time 0.
        markings = count_in(once, "states") - 1
        source = programs.scratch / "net.pml"
        source.write_text(process, encoding="utf-8")
        spin = programs.verifiers(name, (str(source),), markings, markings + 1, "-E")
        runs = interleave({**ours, **spin}, programs.rounds)
        if any(runs[order].finished and count_in(runs[order], "states, stored") != markings for order in spin):
            raise Failure(f"SPIN and the solver count different markings in {name}")
        peer = min((runs[order] for order in spin), key=lambda done: done.seconds, default=None)
        rows.append([f"`{name}`", number(moves), number(markings), milliseconds(runs["search"]),
                     milliseconds(runs["minimal"]), milliseconds(peer)])
        if peer:
            report.target(f"`{name}`: SPIN's better time against 1 thread",
                          peer.seconds / runs["search"].seconds, ">", 1, "×", runs["search"])
    report.table(["Net", "Transitions", "Markings", "1 thread, ms", "With `--minimize`, ms", "SPIN's verifier, ms"],
                 rows)
    return report
