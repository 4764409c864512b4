"""The automaton of all solutions."""
from __future__ import annotations

import os
from typing import Any, Iterable, Literal, Mapping, NamedTuple, Sequence, Unpack

import numpy
from numpy.typing import NDArray

from . import _native
from ._native import Automaton as NativeAutomaton
from .errors import InputError
from .options import Options
from .subject import Names, Path, Subject, names_of, whole_number
from .traces import Trace
from .variables import Layout, Number, Value, Variable, required_exact, scaled

Format = Literal["json", "stcsp", "dot", "hoa", "svg", "mzn"]


class Edge(NamedTuple):
    """A move to the state `to` on every row whose values lie in these inclusive ranges."""

    to: int
    values: dict[str, tuple[int | float, int | float]]


class Difference(NamedTuple):
    """A solution of exactly one of two models or automata."""

    trace: Trace
    in_first: bool


def _declared(name: str, values: tuple[Number, Number] | Sequence[str]) -> Variable:
    if values and all(isinstance(value, str) for value in values):
        return Variable(name, 0, len(values) - 1, tuple(map(str, values)))
    places = max(required_exact(bound)[1] for bound in values)
    least, most = (scaled(bound, places, name) for bound in values)
    return Variable(name, least, most, (), places)


def _not_negative(**numbers: int) -> None:
    for name, number in numbers.items():
        if number < 0:
            raise InputError(f"'{name}' must not be negative")


class Automaton(Subject):
    """A deterministic Büchi automaton with no dead end. It is immutable, and its states count from 0.

    Two are equal if they have the same solutions. One is true if it has any.
    """

    _native: NativeAutomaton

    def __init__(self, native: NativeAutomaton, statistics: dict[str, Any] | None = None) -> None:
        """An automaton comes from `Model.solve`, `load_automaton` or `Automaton.build`."""
        self._native = native
        self.statistics = statistics or {}

    @staticmethod
    def build(variables: Mapping[str, tuple[Number, Number] | Sequence[str]], accepting: Sequence[bool],
              edges: Iterable[tuple[int, Mapping[str, Value | tuple[Value, Value]], int]], *,
              trim: bool = True) -> Automaton:
        """An automaton of your own, whose initial state is 0.

        variables: For each, its bounds or the names of its values.
        accepting: For each state, whether a run that visits it again and again is accepted.
        edges: Each is a source, a value or an inclusive range for some variables, and a target.
        trim: Drops the states on no accepted run, such as a rejecting sink. Otherwise they are an error.
        """
        layout = Layout(_declared(name, values) for name, values in variables.items())
        boxes = []
        for source, values, target in edges:
            _not_negative(source=source, target=target)
            box = [(variable.scaled_min, variable.scaled_max) for variable in layout.variables]
            for name, value in values.items():
                least, most = value if isinstance(value, tuple) else (value, value)
                for place in layout.group(name).places:
                    box[place] = layout.variables[place].encode(least), layout.variables[place].encode(most)
            boxes.append((source, target, box))
        return Automaton(_native.build_automaton(layout.variables, list(map(bool, accepting)), boxes, trim))

    def _automaton(self, options: Options) -> NativeAutomaton:
        return self._native

    @property
    def initial(self) -> int | None:
        """The first state, or None if there is no solution."""
        return self._native.initial()

    @property
    def state_count(self) -> int:
        """The number of states."""
        return self._native.state_count()

    @property
    def edge_count(self) -> int:
        """The number of edges."""
        return self._native.edge_count()

    def accepting(self, state: int) -> bool:
        """Whether a run that visits this state again and again is a solution."""
        return self._native.accepting(state)

    def edges(self, state: int) -> list[Edge]:
        """The edges of a state. No two overlap."""
        return [Edge(to, {one.name: one.decode_ranges([values])[0] for one, values in zip(self.variables, box)})
                for to, box in self._native.edges(state)]

    def after(self, state: int, values: Mapping[str, Any] | None = None, /, **named: Any) -> int | None:
        """The state after one row, or None if no solution goes on so."""
        return self._native.after(state, self._layout.encode({**(values or {}), **named}))

    def minimize(self, **options: Unpack[Options]) -> Automaton:
        """The smallest automaton with the same solutions."""
        return Automaton(self._native.minimize(options))

    def count(self, length: int, *, goal_met: bool = False, **options: Unpack[Options]) -> int:
        """The number of solution prefixes of that length; with `goal_met`, of those that end in an accepting state."""
        _not_negative(length=length)
        return whole_number(self._native.count(length, goal_met, options))

    def sample(self, length: int, count: int = 1, *, seed: int | None = None, goal_met: bool = False,
               **options: Unpack[Options]) -> NDArray[Any]:
        """Uniform draws from those prefixes, in the shape (count, length, variables). With no prefix there are none."""
        seed = int.from_bytes(os.urandom(8)) if seed is None else seed
        _not_negative(length=length, count=count, seed=seed)
        cells, drawn = self._native.sample(length, goal_met, count, seed, options)
        return self._layout.numbers(numpy.frombuffer(cells, numpy.int64).reshape(drawn, length, len(self.variables)))

    def save(self, path: Path, format: Format | None = None, *, length: int | None = None, goal_met: bool = False,
             **options: Unpack[Options]) -> None:
        """Writes a file, whole or not at all. The extension picks the format. MiniZinc needs the prefixes' `length`."""
        if not os.fspath(path):
            raise InputError("the path is empty")
        self._write(os.fspath(path), format or os.path.splitext(path)[1][1:], length, goal_met, options)

    def to_text(self, format: Format = "json", *, length: int | None = None, goal_met: bool = False,
                **options: Unpack[Options]) -> str:
        """What `save` would write, for any format but the binary one."""
        if format == "stcsp":
            raise InputError("the format 'stcsp' is no text; save it to a file")
        return self._write("", format, length, goal_met, options).decode(errors="replace")

    def _write(self, path: str, format: str, length: int | None, goal_met: bool, options: Options) -> bytes:
        if format == "mzn" and length is None:
            raise InputError("MiniZinc needs the length of the prefixes")
        return self._native.write(path, format, length or 0, goal_met, options)

    def to_svg(self, show: Names = (), **options: Unpack[Options]) -> str:
        """A picture, with only these variables if there are any. A large automaton is drawn as its first states."""
        return _native.draw_automaton(self._native, names_of(show), options)

    def _repr_svg_(self) -> str | None:
        """A notebook shows the text instead where there is no picture, as without Graphviz."""
        try:
            return self.to_svg()
        except InputError:
            return None

    def __bool__(self) -> bool:
        return self.initial is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Automaton):
            return NotImplemented
        places = [{variable.name: variable.places for variable in one.variables} for one in (self, other)]
        return places[0] == places[1] and self.find_difference(other) is None

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._write("", "stcsp", None, False, {}), self.statistics)

    def __repr__(self) -> str:
        return f"<Automaton over {', '.join(self._layout.groups)}: {self.state_count} states, {self.edge_count} edges>"


def _unpickle(saved: bytes, statistics: dict[str, Any]) -> Automaton:
    return Automaton(_native.read_automaton(saved), statistics)


def load_automaton(path: Path, **options: Unpack[Options]) -> Automaton:
    """Reads and checks a file in the format `json` or `stcsp`."""
    return Automaton(_native.load_automaton(os.fspath(path), options))
