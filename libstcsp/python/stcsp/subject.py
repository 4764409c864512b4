"""The questions that a model and an automaton answer alike."""
from __future__ import annotations

import dataclasses
import os
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Iterable, Literal, Sequence, Unpack

from . import _native
from ._native import Automaton as NativeAutomaton
from .checks import CheckReport, Constraint
from .columns import Missing, Rows, read_rows
from .controller import Controller, Defeat
from .errors import InputError, warn_of_each
from .options import Options
from .solver import Solver
from .traces import Trace
from .variables import Layout, Variable

if TYPE_CHECKING:
    from .automaton import Difference

Path = str | os.PathLike[str]
Names = str | _native.Expr | Iterable[str | _native.Expr]
End = Literal["open", "cut", "final"]


def names_of(given: Names) -> list[str]:
    """The names of variables or arrays that come by name or as themselves."""
    if isinstance(given, str):
        return [given]
    if isinstance(given, _native.Expr):
        source = _native.source_of(given, False)
        if source is None:
            raise InputError("expected a variable, not an expression")
        return [source[0]]
    return [name for one in given for name in names_of(one)]


def whole_number(digits: str) -> int:
    """Python refuses to read more than some thousands of digits at once."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return whole_number(digits[:-half]) * int(10**half) + whole_number(digits[-half:])


class Subject(ABC):
    """A set of solutions. Every call that may take long has the keyword arguments of `Options`."""

    _native: _native.Model | _native.Automaton
    _known_layout: Layout | None = None

    @property
    def _layout(self) -> Layout:
        if self._known_layout is None:
            self._known_layout = Layout(self._native.variables())
        return self._known_layout

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables of a solution, in the order of declaration."""
        return self._layout.variables

    @abstractmethod
    def _automaton(self, options: Options) -> NativeAutomaton: ...

    def _places(self, names: Iterable[str]) -> set[int]:
        return {place for name in names for place in self._layout.group(name).places}

    def compile(self, *, cache_bytes: int = 256 << 20, **options: Unpack[Options]) -> Solver:
        """A solver for many plans, which keeps up to `cache_bytes` of nodes and edges between its calls."""
        return Solver(_native.compile(self._native, cache_bytes, options), self._layout)

    def count_values(self, names: Names, **options: Unpack[Options]) -> int:
        """The number of combinations that these variables take together, at any time of any solution."""
        return whole_number(self._native.count_values(names_of(names), options))

    def values_taken(self, **options: Unpack[Options]) -> dict[str, list[tuple[int | float, int | float]]]:
        """For each variable, the values that it takes in some solution, as inclusive ranges."""
        found = zip(self.variables, self._automaton(options).values_taken(options))
        return {variable.name: variable.decode_ranges(ranges) for variable, ranges in found}

    def check(self, rows: Rows, *, unobserved: Names = (), end: End = "open", all: bool = False,
              missing: Missing = "error", round: bool = False, **options: Unpack[Options]) -> CheckReport:
        """Whether the rows are a solution, or the beginning of one; and if not, where they go wrong.

        rows: A DataFrame, a mapping of columns, a `Trace`, or an array with a column for each variable. Other columns
            are ignored, and a variable that the model defines from the others needs none. Times count the rows from 0.
        unobserved: Variables whose values are unknown. Some values for them must fit.
        end: "open" if the run must be able to go on, "cut" to judge these rows alone, "final" if the run is over.
        all: Goes on after a violation, and lists each in `violations`.
        missing: With "hold", a missing value repeats the one before.
        round: Rounds each value to the places of its variable.
        """
        hidden = names_of(unobserved)
        table = read_rows(rows, self._layout, self._places(hidden), missing, round)
        raw = table.raw()
        found = _native.check(self._native, raw, table.absent, (hidden, end, all), options)
        report = CheckReport.of(found[0], found if all else found[:1])
        if hidden or table.absent:
            return report
        return dataclasses.replace(report, trace=Trace(self._layout, raw, (), report.time))

    def check_log(self, path: Path, *, unobserved: Names = (), end: End = "open", all: bool = False,
                  missing: Missing = "error", round: bool = False, comments: Literal["error", "skip", "read"] = "error",
                  columns: Sequence[str] = (), hex: Names = (), **options: Unpack[Options]) -> list[CheckReport]:
        """A report on each trace of a CSV file, or with `all` on each violation. The options are the tool's."""
        reading = missing, round, comments, list(columns), names_of(hex)
        found = _native.check_log(self._native, os.fspath(path), reading, (names_of(unobserved), end, all), options)
        return [CheckReport.of(raw, [raw]) for raw in found]

    def find_difference(self, other: Subject, *, by_position: bool = False,
                        **options: Unpack[Options]) -> Difference | None:
        """A solution of exactly one of the two, or None if they have the same solutions."""
        from .automaton import Difference

        found = self._automaton(options).difference(other._automaton(options), by_position, options)
        return None if found is None else Difference(Trace(self._layout, found[0]), found[1])

    def find_missing(self, other: Subject, *, by_position: bool = False, **options: Unpack[Options]) -> Trace | None:
        """A solution of `other` that this one lacks, or None. This one may have fewer variables."""
        is_model = isinstance(other._native, _native.Model)
        larger = self._native if is_model else self._automaton(options)
        missing, warnings = _native.find_missing(larger, other._native, by_position, options)
        warn_of_each(warnings)
        if missing is None:
            return None
        rest = [one for one in other.variables if one.name not in self._layout.place_of]
        if by_position:
            rest = list(other.variables[len(self.variables):])
        return Trace(Layout([*self.variables, *rest]), missing)

    def includes(self, other: Subject, *, by_position: bool = False, **options: Unpack[Options]) -> bool:
        """Whether every solution of `other` is one of this."""
        return self.find_missing(other, by_position=by_position, **options) is None

    def control(self, inputs: Names, *, simultaneous: bool = False, permissive: bool = False, automaton: bool = False,
                **options: Unpack[Options]) -> Controller | None:
        """A controller that sets the other variables so that every stream of inputs gives a solution; or None.

        simultaneous: The controller chooses before it sees the inputs of the same step.
        permissive: Gives a shield, which allows every move that keeps the game won. The game must have no goal.
        automaton: Makes sure that `Controller.strategy` exists, even where logic would be found much sooner.
        """
        game = names_of(inputs), simultaneous, permissive
        player, warnings = _native.control(self._native, game, automaton, options)
        warn_of_each(warnings)
        return None if player is None else Controller(player)

    def explain_defeat(self, inputs: Names, *, simultaneous: bool = False, **options: Unpack[Options]) -> Defeat | None:
        """How the inputs win the game, or None if a controller does."""
        from .automaton import Automaton

        found = _native.explain_defeat(self._native, (names_of(inputs), simultaneous, False), options)
        if found is None:
            return None
        constraints, play, strategy = found
        return Defeat([Constraint(*raw) for raw in constraints], Trace(self._layout, play), Automaton(strategy))
