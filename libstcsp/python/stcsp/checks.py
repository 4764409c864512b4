"""What `check`, `verify` and `explain` report."""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .traces import RawTrace, Trace
from .variables import Layout, unscaled

RawConstraint = tuple[int, str, int, str]
# The verdict, its time, what is broken and the values that it reads, the unmet and the owed goals, the message, the
# sample and the line.
RawReport = tuple[int, int, RawConstraint | None, list[tuple[str, int, int, int]], list[RawConstraint],
                  list[RawConstraint], str, int | None, int]
# The assertion or None for a deadlock, the run, its last time, and what blocks the next step.
RawFailure = tuple[RawConstraint | None, RawTrace, int | None, list[RawConstraint]]

Verdict = Literal["solution", "prefix", "violation", "never met"]
_VERDICTS: tuple[Verdict, ...] = ("solution", "prefix", "violation", "never met")


@dataclass(frozen=True)
class Constraint:
    """A constraint as it was written. For one from Python, `text` is its name or else its number."""

    index: int
    file: str
    line: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.text}" if self.line else self.text


class Reading(NamedTuple):
    """A value that a broken constraint reads."""

    variable: str
    time: int
    value: int | float


class Violation(NamedTuple):
    """A row at which a trace goes wrong. `constraint` is None if the rows only rule out every future."""

    time: int
    constraint: Constraint | None
    values: list[Reading]


@dataclass(frozen=True)
class CheckReport:
    """What was found out about one trace. It is true if the trace is accepted, and prints as a message.

    verdict: "solution" for an accepted trace with a loop, "prefix" for one without, "violation", or "never met" if a
        goal is put off for ever.
    time: For a violation, the first row that no solution shares.
    violations: The first, or with `all` each.
    unmet: If nothing is broken, the goals that a rejected trace has not met.
    owed: The goals that an accepted prefix has still to meet.
    trace: The rows that `check` was given, unless some variable had none. Its picture marks the violation.
    sample, line: In a file, the number of the trace and the line of the row at `time`.
    """

    verdict: Verdict
    time: int | None
    violations: list[Violation] = field(repr=False)
    unmet: list[Constraint] = field(repr=False)
    owed: list[Constraint] = field(repr=False)
    message: str
    sample: int | None = field(repr=False)
    line: int | None = field(repr=False)
    trace: Trace | None = field(default=None, repr=False)

    @staticmethod
    def of(raw: RawReport, every: list[RawReport]) -> CheckReport:
        """From the native module's tuples."""
        number, time, _, _, unmet, owed, _, sample, line = raw
        verdict = _VERDICTS[number]
        violations = [Violation(one[1], None if one[2] is None else Constraint(*one[2]),
                                [Reading(name, when, unscaled(value, places)) for name, when, value, places in one[3]])
                      for one in every if _VERDICTS[one[0]] == "violation"]
        message = "".join(one[6] for one in every).rstrip() or verdict + (f" at time {time}" if violations else "")
        return CheckReport(verdict, time if verdict == "violation" else None, violations,
                           [Constraint(*one) for one in unmet], [Constraint(*one) for one in owed], message, sample,
                           line or None)

    @property
    def accepted(self) -> bool:
        """Whether the trace is a solution or the beginning of one."""
        return self.verdict in ("solution", "prefix")

    @property
    def constraint(self) -> Constraint | None:
        """The constraint that is broken first, if one is."""
        return self.violations[0].constraint if self.violations else None

    def __bool__(self) -> bool:
        return self.accepted

    def __str__(self) -> str:
        return self.message


class Failure(NamedTuple):
    """An assertion that fails, or with None a deadlock.

    `trace` is a shortest finite run to `time`, or with no time a solution. `blocked_by` are the constraints and ranges
    that allow a deadlocked run no next step.
    """

    assertion: Constraint | None
    trace: Trace
    time: int | None
    blocked_by: list[Constraint]


@dataclass(frozen=True)
class Verification:
    """What `verify` found. It is true if nothing failed."""

    failures: list[Failure]

    @staticmethod
    def of(failures: list[RawFailure], layout: Layout, open_at_end: list[int]) -> Verification:
        """From the native module's tuples."""
        return Verification([Failure(None if claim is None else Constraint(*claim),
                                     Trace(layout, trace, () if time is None else open_at_end, time), time,
                                     [Constraint(*one) for one in blocking])
                             for claim, trace, time, blocking in failures])

    @property
    def holds(self) -> bool:
        """Whether every assertion holds, and there is no deadlock."""
        return not self.failures

    @property
    def deadlock(self) -> Failure | None:
        """The deadlock, if there is one."""
        return next((failure for failure in self.failures if failure.assertion is None), None)

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        lines = [("deadlock" if one.assertion is None else f"{one.assertion} fails")
                 + ("" if one.time is None else f" at time {one.time}") for one in self.failures]
        return "\n".join(lines) or "all holds"
