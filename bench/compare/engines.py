"""The sections on the engines: `auto` beside each alone and beside its peers, and our BDDs beside BuDDy's."""
from __future__ import annotations

import shutil
from pathlib import Path

from programs import ROOT, Programs
from report import Report, milliseconds, number
from timing import Command, Failure, interleave, run

LIMIT = 3
# A model of stcsp-gen, a small one, and the last time for Gecode's horizon, or 0 if it has no such model.
PLANS = (
    ("river 240 4", "river 3 2", 477),
    ("hanoi 12", "hanoi 3", 0),
    ("tiles 3 3", "tiles 2 2", 0),
    ("lights 5 5", "lights 2 2", 0),
    ("flags 20", "flags 4", 0),
    ("flags 60", "flags 5", 0),
)
WORKLOADS = (("queens", 10, 5), ("product", 13, 4), ("quantify", 13, 4), ("compose", 14, 3), ("sift", 17, 4))


def plan_commands(programs: Programs, model: str, horizon: int) -> dict[str, Command]:
    commands = {}
    for name, engine, threads in (("auto 1", "auto", 1), ("explicit 1", "explicit", 1), ("auto 2", "auto", 2),
                                  ("explicit 2", "explicit", 2), ("sat", "sat", 1), ("bdd", "bdd", 1)):
        commands[name] = programs.solve(model, "--plan", "--engine", engine, "--threads", str(threads), limit=LIMIT,
                                        exit_codes=(0, 1))
    if abc := shutil.which("berkeley-abc"):
        source = programs.generated(*model.split())
        circuit = source.with_suffix(".aig")
        run(Command((programs.path("stcsp-query"), "convert", str(source), "-o", str(circuit))))
        commands["ABC"] = Command((abc, "-c", f"read {circuit}; bmc3"), LIMIT)
    if horizon:
        commands |= {"Gecode": command for command in programs.gecode("growing", horizon, model, LIMIT).values()}
    return commands


def query_commands(programs: Programs, *words: str) -> dict[str, Command]:
    return {name: Command((programs.path("stcsp-query"), *words, "--engine", name.split()[0], "--threads", threads),
                          LIMIT, (0, 1))
            for name, threads in (("auto 1", "1"), ("explicit 1", "1"), ("auto 2", "2"), ("explicit 2", "2"),
                                  ("bdd", "1"))}


def engines(programs: Programs) -> Report:
    questions = {f"`--plan` of `{programs.size(full, small)}`":
                 plan_commands(programs, programs.size(full, small), horizon) for full, small, horizon in PLANS}
    discs = programs.size("N=12", "N=3")
    questions[f"`count --values` of `hanoi.csp`, {discs}"] = query_commands(
        programs, "count", str(ROOT / "examples" / "hanoi.csp"), "--values", "peg", f"-D{discs}")
    clients = programs.size("N=7", "N=2")
    questions[f"`control` of `arbiter.csp`, {clients}"] = query_commands(
        programs, "control", str(ROOT / "examples" / "arbiter.csp"), "--inputs", "request,done", f"-D{clients}")
    report = Report()
    rows = []
    for question, commands in questions.items():
        runs = interleave(commands, min(3, programs.rounds))
        rows.append([question, *(milliseconds(runs[name]) if name in runs else "" for name in (
            "auto 1", "auto 2", "explicit 1", "explicit 2", "sat", "bdd", "ABC", "Gecode"))])
        for threads, bound in ((1, 2.5), (2, 1.5)):
            ours, alone = runs[f"auto {threads}"], runs[f"explicit {threads}"]
            if alone.finished:
                report.target(f"{question}, `--threads {threads}`: `auto` against `explicit`",
                              ours.seconds / alone.seconds, "≤", bound, "×", ours)
    report.blocks.append("Milliseconds for the whole process. ABC runs `bmc3` on our AIGER file, and Gecode grows a "
                         "horizon; both only reach the goal, and find no loop after it.")
    report.table(["Question", "`auto`", "2 threads", "`explicit`", "2 threads", "`sat`", "`bdd`", "ABC", "Gecode"],
                 rows)
    return report


def diagrams(programs: Programs) -> Report:
    report = Report()
    program = programs.path("bench-bdd")
    if not Path(program).exists():
        report.blocks.append("BuDDy is not installed.")
        return report
    rows = []
    for name, *sizes in WORKLOADS:
        size = str(programs.size(*sizes))
        runs = interleave({package: Command((program, package, name, size)) for package in ("ours", "buddy")},
                          min(3, programs.rounds))
        ours, peer = runs["ours"], runs["buddy"]
        if ours.finished and peer.finished and ours.output != peer.output:
            raise Failure(f"our BDDs and BuDDy's differ on {name} {size}")
        rows.append([f"`{name} {size}`", milliseconds(ours), milliseconds(peer), number(ours.seconds / peer.seconds)])
        report.target(f"`bench-bdd {name} {size}`: our time against BuDDy's", ours.seconds / peer.seconds, "≤", 1, "×",
                      ours)
    report.table(["`bench-bdd`", "Ours, ms", "BuDDy, ms", "Ratio"], rows)
    return report
