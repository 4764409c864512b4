"""The section on asking one compiled model many times."""
from __future__ import annotations

from programs import Programs, count_in
from report import Report, number
from timing import Command, run

SUBJECTS = ("the rules", "the rules and a goal on day 28", "the smallest automaton")


def reuse(programs: Programs) -> Report:
    done = run(Command((programs.path("bench-pricing"), programs.size("2000", "2")), limit=60))

    def microseconds(name: str) -> float:
        return count_in(done, f"ns {name}\n") / 1000

    times = {(name, count): microseconds(f"{name} with {count} restrictions")
             for name in ("by hand", *SUBJECTS) for count in (0, 10)}
    report = Report()
    report.table(["One nurse's cheapest 28 days, µs a call", "No restriction", "Ten restrictions"],
                 [[f"A `Solver` of {name}" if name in SUBJECTS else "A dynamic program by hand",
                   number(times[name, 0]), number(times[name, 10])] for name in ("by hand", *SUBJECTS)])
    for name in SUBJECTS:
        report.target(f"Pricing on {name}, against the program by hand",
                      max(times[name, count] / times["by hand", count] for count in (0, 10)), "≤", 5, "×", done)
    early, late = microseconds("after 10 steps"), microseconds("after 100000 steps")
    report.blocks.append(f"A plan from a `Monitor` takes {number(early)} µs after 10 steps, "
                         f"and {number(late)} µs after 100,000.")
    report.target("A plan from a `Monitor` after 100,000 steps, against 10", late / early, "≤", 1.2, "×", done)
    return report
