"""The section on what the structured forms of the language cost."""
from __future__ import annotations

from extremes import MAPS
from programs import ROOT, Programs
from report import Report, milliseconds
from timing import Command, interleave, run

CONSTS = ("N", "SEATS")


def structured(programs: Programs) -> Report:
    pairs: dict[str, tuple[Command, Command, float]] = {}
    for model in (programs.flags, programs.hanoi, programs.size("river 20000 8", "river 5 3")):
        family, *sizes = model.split()
        defines = [word for name, size in zip(CONSTS, sizes) for word in ("-D", f"{name}={size}")]
        pairs[f"`examples/{family}.csp` as `{model}`"] = (
            programs.solve(ROOT / "examples" / f"{family}.csp", "--threads", "1", *defines),
            programs.solve(model, "--threads", "1"), 1.2)

    name = "Berlin_1_256.map" if programs.maps else programs.size("grid 200 0.8 1", "grid 8 1 1")
    words = ("map", str(programs.maps / name), *MAPS[name].split()) if programs.maps else tuple(name.split())
    table, cells = programs.generated(*words, "--table"), programs.generated(*words)
    run(Command((programs.path("stcsp-query"), "equal", str(table), str(cells))))
    pairs[f"`{name}` as a `table`"] = (programs.solve(table, "--threads", "1"),
                                       programs.solve(cells, "--threads", "1"), 1)

    runs = interleave({(name, side): command for name, pair in pairs.items() for side, command in enumerate(pair[:2])},
                      programs.rounds)
    report = Report()
    for name, (_, _, bound) in pairs.items():
        report.target(f"{name}, against its base model", runs[name, 0].seconds / runs[name, 1].seconds, "≤", bound, "×",
                      runs[name, 0], runs[name, 1])
    report.table(["Model", "Structured, ms", "Base, ms"],
                 [[name, milliseconds(runs[name, 0]), milliseconds(runs[name, 1])] for name in pairs])
    return report
