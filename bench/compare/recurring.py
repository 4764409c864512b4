"""The section on what recurring goals and assumptions cost."""
from __future__ import annotations

from programs import ROOT, Programs
from report import Report, milliseconds
from timing import Command, interleave

GAMES = (
    ("tank", "level", "HEIGHT=1000 DRAIN=0.8 PUMP=1.0", "HEIGHT=10"),
    ("patrol", "dx,dy", "N=16", "N=5"),
    ("arbiter", "request,done", "N=7", "N=2"),
)


def games(programs: Programs) -> Report:
    people = "N=" + programs.flags.split()[1]
    plain = ROOT / "examples" / "flags.csp"
    recurring = programs.written("recurring", plain.read_text(encoding="utf-8") + "always eventually to eq 0;\n")
    without, with_goal = f"`flags.csp`, {people}", "The same with `always eventually to eq 0;`"
    commands = {without: programs.solve(plain, "--threads", "1", "-D", people),
                with_goal: programs.solve(recurring, "--threads", "1", "-D", people)}
    for name, inputs, *sizes in GAMES:
        defines = programs.size(*sizes).split()
        commands[f"`control` of `{name}.csp`, {' '.join(defines)}"] = Command(
            (programs.path("stcsp-query"), "control", str(ROOT / "examples" / f"{name}.csp"), "--inputs", inputs,
             "--threads", "1", *(f"-D{define}" for define in defines)))
    runs = interleave(commands, programs.rounds)
    report = Report()
    report.target(f"`{programs.flags}` with a recurring goal, against none",
                  runs[with_goal].seconds / runs[without].seconds, "≤", 3, "×", runs[with_goal], runs[without])
    report.table(["Run", "1 thread, ms"], [[name, milliseconds(done)] for name, done in runs.items()])
    return report
