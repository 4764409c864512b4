"""The sections on the engines: `auto` beside each alone and beside its peers, and our BDDs beside BuDDy's."""
from __future__ import annotations

import shutil
from pathlib import Path

from programs import ROOT, Programs
from report import Report, milliseconds, number
from timing import Command, Failure, Run, interleave, run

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
# A model of bench/proofs with no solution, and its constants at full and at small size.
PROOFS = (("gray", "BITS=32", "BITS=4"), ("paxos", "B=4", "B=1"), ("german", "N=5", "N=2"), ("german", "N=8", "N=3"))
PROOF_LIMIT = 6
WORKLOADS = (("queens", 10, 5), ("product", 13, 4), ("quantify", 13, 4), ("compose", 14, 3), ("sift", 17, 4))


def abc_command(programs: Programs, model: tuple[str, ...], script: str, limit: float) -> dict[str, Command]:
    """ABC on our AIGER file, or nothing if it is not installed."""
    abc = shutil.which("berkeley-abc")
    if not abc:
        return {}
    circuit = programs.scratch / f"{Path(model[0]).stem}.aig"
    run(Command((programs.path("stcsp-query"), "convert", *model, "-o", str(circuit))))
    return {"ABC": Command((abc, "-c", f"read {circuit}; {script}"), limit)}


def judge_auto(report: Report, question: str, runs: dict[str, Run], unit: float) -> None:
    """`auto` against the best engine alone. `unit` is the time of the floor."""
    for threads, beside_explicit, beside_best in ((1, 2.5, 4), (2, 1.5, 2.5)):
        ours, explicit = runs[f"auto {threads}"], runs.get(f"explicit {threads}")
        alone = [done for done in (explicit, *map(runs.get, ("sat", "bdd", "pdr"))) if done and done.finished]
        if not alone:
            continue
        best = min(alone, key=lambda done: done.seconds)
        figure = f"{question}, `--threads {threads}`: `auto`"
        if best is explicit:
            report.target(f"{figure} against `explicit`", ours.seconds / best.seconds, "≤", beside_explicit, "×", ours)
        else:
            report.target(f"{figure} less F/2 against the best engine", max(0, ours.seconds - unit / 2) / best.seconds,
                          "≤", beside_best, "×", ours)


def floor_seconds(programs: Programs) -> float:
    return programs.beside_floor({})[0]


def plan_commands(programs: Programs, model: str, horizon: int) -> dict[str, Command]:
    commands = {}
    for name, engine, threads in (("auto 1", "auto", 1), ("explicit 1", "explicit", 1), ("auto 2", "auto", 2),
                                  ("explicit 2", "explicit", 2), ("sat", "sat", 1), ("bdd", "bdd", 1)):
        commands[name] = programs.solve(model, "--plan", "--engine", engine, "--threads", str(threads), limit=LIMIT,
                                        exit_codes=(0, 1))
    commands |= abc_command(programs, (str(programs.generated(*model.split())),), "bmc3", LIMIT)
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
    questions[f"`control` of `examples/arbiter.csp`, {clients}"] = query_commands(
        programs, "control", str(ROOT / "examples" / "arbiter.csp"), "--inputs", "request,done", f"-D{clients}")
    report = Report()
    rows = []
    unit = floor_seconds(programs)
    for question, commands in questions.items():
        runs = interleave(commands, min(3, programs.rounds))
        rows.append([question, *(milliseconds(runs[name]) if name in runs else "" for name in (
            "auto 1", "auto 2", "explicit 1", "explicit 2", "sat", "bdd", "ABC", "Gecode"))])
        judge_auto(report, question, runs, unit)
    report.blocks.append("Milliseconds for the whole process. ABC runs `bmc3` on our AIGER file, and Gecode grows a "
                         "horizon; both only reach the goal, and find no loop after it.")
    report.table(["Question", "`auto`", "2 threads", "`explicit`", "2 threads", "`sat`", "`bdd`", "ABC", "Gecode"],
                 rows)
    return report


def proofs(programs: Programs) -> Report:
    report = Report()
    rows = []
    unit = floor_seconds(programs)
    for name, *sizes in PROOFS:
        size = programs.size(*sizes)
        path = ROOT / "bench" / "proofs" / f"{name}.csp"
        commands = {key: programs.solve(path, f"-D{size}", "--exists", "--engine", key.split()[0], "--threads", threads,
                                        limit=limit, exit_codes=(1,))
                    for key, threads, limit in (("pdr", "1", PROOF_LIMIT), ("auto 1", "1", 2 * PROOF_LIMIT),
                                                ("auto 2", "2", PROOF_LIMIT), ("bdd", "1", LIMIT))}
        commands |= abc_command(programs, (str(path), f"-D{size}"), "scorr; pdr", PROOF_LIMIT)
        runs = interleave(commands, min(3, programs.rounds))
        if "ABC" in runs and runs["ABC"].finished and "Property proved" not in runs["ABC"].output:
            raise Failure(f"ABC does not confirm our proof for {name}, {size}")
        question = f"`{name}.csp`, {size}"
        rows.append([question, *(milliseconds(runs.get(key)) for key in ("pdr", "ABC", "bdd", "auto 1", "auto 2"))])
        judge_auto(report, question, runs, unit)
    report.blocks.append("Milliseconds for the whole process of `--exists`, on models in `bench/proofs` that have no "
                         "solution. ABC runs `scorr; pdr` on our AIGER file.")
    report.table(["Model", "`pdr`", "ABC", "`bdd`", "`auto`", "2 threads"], rows)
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
