"""The section on what windows, functions, locals and costs take, against the same models written out by hand."""
from __future__ import annotations

import random

from programs import Programs
from report import Report, milliseconds
from timing import Command, interleave


def pairs_of_models(size: int) -> dict[str, tuple[str, str]]:
    """For each form, a model that uses it and one that does not, each of about 2^size nodes."""
    bits = "var x : [0, 1]; var y : [0, 1];"
    flags = ("const N = {n}; var to : [0, N - 1]; {kind} seen[N] : {range}; {prelude}"
             "forall i in 0..N-1 {{ first seen[i] == 0; next seen[i] == {update}; }} eventually all (seen);")
    plain = {"n": size, "kind": "var", "range": "[0, 1]", "prelude": "", "update": "seen[i] or to eq i"}
    by_hand = flags.format_map(plain)
    return {
        "`next (e, k)`": (f"{bits} next (y, {size}) == sum (k in 0..{size}) (next (x, k)) % 2;",
                          f"{bits} {'next ' * size}y == ("
                          + " + ".join("next " * k + "x" for k in range(size + 1)) + ") % 2;"),
        "`prev (e, k, d)`": (f"{bits} y == prev (x, {size + 2}, 0);", f"{bits} y == {'0 fby ' * (size + 2)}x;"),
        "`let f(a)`": (flags.format_map(plain | {"prelude": "let marked(a, j) = a[j] or to eq j;",
                                                 "update": "marked(seen, i)"}), by_hand),
        "`local`": (flags.format_map(plain | {"kind": "local"}), by_hand),
        "`enum`": (f"enum Mark {{NO, YES}}; {flags.format_map(plain | {'range': 'Mark'})}", by_hand),
    }


def tour(places: int) -> str:
    """A courier who calls once at each place and comes home."""
    draw = random.Random(1)
    rows = (", ".join(str(0 if a == b else draw.randint(10, 99)) for b in range(places)) for a in range(places))
    return ("arr distance : {{" + "}, {".join(rows) + """}};
const N = length (distance); var at : [0, N - 1]; local seen[N] : bool;
first at == 0;
forall i in 0..N-1 { seen[i] == (at eq i or prev (seen[i], 1, false)); }
if all (seen) then next at eq 0 else (not seen[next at]);
eventually all (seen) and at eq 0;
minimize distance[at][next at];
""")


def forms(programs: Programs) -> Report:
    pairs = pairs_of_models(programs.size(18, 4))
    commands: dict[tuple[str, int], Command] = {}
    for number, (name, texts) in enumerate(pairs.items()):
        for side, text in enumerate(texts):
            commands[name, side] = programs.solve(programs.written(f"form-{number}-{side}.csp", text), "--threads", "1")
    commands["tour", 0] = programs.solve(programs.written("tour.csp", tour(12)), "--threads", "1", "--plan")
    commands["floor", 0] = programs.floor(programs.flags)
    runs = interleave(commands, programs.rounds)

    report = Report()
    for name in pairs:
        report.target(f"{name}, against its expansion", runs[name, 0].seconds / runs[name, 1].seconds, "≤", 1.2, "×",
                      runs[name, 0], runs[name, 1])
    report.target("The cheapest tour of 12 places, against the floor of `flags 20`",
                  runs["tour", 0].seconds / runs["floor", 0].seconds, "≤", 1, "×", runs["tour", 0], runs["floor", 0])
    report.table(["Form", "With it, ms", "By hand, ms"],
                 [[name, milliseconds(runs[name, 0]), milliseconds(runs[name, 1])] for name in pairs])
    return report
