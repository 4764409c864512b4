"""Models: built in Python, read from text, or both."""
from __future__ import annotations

import dataclasses
import enum
import operator
import os
import sys
from typing import Any, Callable, Iterable, Literal, Sequence, Unpack, overload

import numpy

from . import _native
from ._native import Automaton as NativeAutomaton
from ._native import Expr
from .automaton import Automaton
from .checks import Constraint, Verification
from .errors import InputError, Stopped, warn_of_each
from .goals import Goal
from .options import Options
from .solver import Monitor
from .source import Source
from .streams import Operand, Streams, flat
from .subject import Names, Path, Subject, names_of
from .traces import Plan, RawPlan
from .variables import Number, required_exact, scaled

Constraints = Expr | Goal | bool | Iterable[Any]
Domain = Number | Sequence[str] | type[enum.Enum] | type[bool]
Shape = int | Sequence[int]

# The first three are the native module's numbers.
_POST, _ASSUME, _ASSERT, _MINIMIZE, _MAXIMIZE, _DECLARE = range(6)


def _enum_names(values: Any) -> list[str]:
    if not isinstance(values, enum.EnumMeta):
        return list(values)
    members: list[enum.Enum] = list(values)
    if [member.value for member in members] != list(range(len(members))):
        raise InputError(f"the members of {values.__name__} must be numbered from 0, in order")
    return [member.name for member in members]


class Model(Subject):
    """Stream variables and the constraints on them. `model += constraint` requires it at every time."""

    _native: _native.Model

    def __init__(self) -> None:
        self._native = _native.Model()
        self._source: Source | None = None
        # All that was done to it since, to be done again when it is unpickled.
        self._steps: list[tuple[Any, ...]] = []
        self._warned = 0

    @overload
    def var(self, name: str, min: Domain, max: Number | None = None, *, places: int | None = None) -> Expr: ...

    @overload
    def var(self, name: str, min: Domain, max: Number | None = None, *, shape: Shape,
            places: int | None = None) -> Streams: ...

    def var(self, name: str, min: Domain, max: Number | None = None, *, shape: Shape | None = None,
            places: int | None = None) -> Any:
        """Declares a variable, or with `shape` an array of them.

        Its values are those from `min` to `max`, with as many decimal places as the finer bound has, or with `places`.
        In place of the bounds may stand `bool`, a list of names, or an IntEnum that counts from 0.
        """
        return self._declare(name, min, max, shape, places, False)

    @overload
    def local(self, name: str, min: Number | type[bool], max: Number | None = None, *,
              places: int | None = None) -> Expr: ...

    @overload
    def local(self, name: str, min: Number | type[bool], max: Number | None = None, *, shape: Shape,
              places: int | None = None) -> Streams: ...

    def local(self, name: str, min: Number | type[bool], max: Number | None = None, *, shape: Shape | None = None,
              places: int | None = None) -> Any:
        """Declares a helper that is no part of a solution. Define it by `v == e`, or by its `first` and `next`."""
        return self._declare(name, min, max, shape, places, True)

    def _declare(self, name: str, least: Any, most: Any, shape: Any, places: int | None, local: bool) -> Any:
        names = None
        if most is None:
            if least is not bool:
                if local or isinstance(least, str) or not isinstance(least, Iterable):
                    raise TypeError(f"'{name}' needs two bounds" + ("" if local else ", or the names of its values"))
                names = _enum_names(least)
            least, most = 0, 1
        bounds = [required_exact(bound) if places is None else (scaled(bound, places, f"'{name}'"), places)
                  for bound in (least, most)]
        sizes = [] if shape is None else [operator.index(size) for size in flat(shape)]
        streams = self._apply((_DECLARE, None, name, sizes, *bounds, names, local))
        return streams[0] if shape is None else _array_of(streams, sizes)

    def __getitem__(self, name: str) -> Any:
        """A variable, a local or an array of variables, also of a model that was read from text."""
        group = self._layout.groups.get(name)
        if group is None or not group.shape:
            return self._native.variable(name)
        return _array_of([self._native.variable(self.variables[place].name) for place in group.places], group.shape)

    def _apply(self, step: tuple[Any, ...]) -> Any:
        kind = step[0]
        result = None
        if kind == _DECLARE:
            result = self._native.declare(*step[2:])
            self._known_layout = None
        elif kind in (_MINIMIZE, _MAXIMIZE):
            self._native.set_cost(step[1], kind == _MAXIMIZE)
        else:
            self._native.post(*step)
        self._steps.append(step)
        return result

    def _post(self, use: int, constraints: Constraints, name: str) -> None:
        caller = sys._getframe(2)
        file, line = caller.f_code.co_filename, caller.f_lineno
        for one in (constraints,) if type(constraints) is Expr else flat(constraints):
            step = use, one if isinstance(one, (Expr, Goal)) else _native.stream(one), name, file, line
            warnings = self._native.post(*step)
            self._steps.append(step)
            if warnings > self._warned:
                self._warn()

    def _warn(self) -> None:
        new = self._native.warnings()[self._warned:]
        self._warned += len(new)
        warn_of_each(new)

    def __iadd__(self, constraints: Constraints) -> Model:
        self._post(_POST, constraints, "")
        return self

    def add(self, constraints: Constraints, name: str = "") -> None:
        """Requires a constraint, or each of an array or list. Reports give its `name`, file and line."""
        self._post(_POST, constraints, name)

    def assume(self, constraints: Constraints, name: str = "") -> None:
        """As `add`, but in a game it is a promise of the inputs, and no duty of the controller."""
        self._post(_ASSUME, constraints, name)

    def assert_that(self, claims: Constraints, name: str = "") -> None:
        """A claim for `verify` to check. It changes no solution."""
        self._post(_ASSERT, claims, name)

    def minimize(self, cost: Operand) -> None:
        """Gives each time point a cost, whose sum before the goal time `plan` keeps low; with no goal, its mean."""
        self._apply((_MINIMIZE, _native.stream(cost)))

    def maximize(self, gain: Operand) -> None:
        """As `minimize`, but `plan` keeps it high."""
        self._apply((_MAXIMIZE, _native.stream(gain)))

    def _automaton(self, options: Options) -> NativeAutomaton:
        return self._native.solve("", "", options)[0]

    def solve(self, *, checkpoint: Path = "", resume: Path = "", **options: Unpack[Options]) -> Automaton:
        """The automaton of all solutions. The search can be saved to a `checkpoint`, and `resume` goes on from one."""
        return Automaton(*self._native.solve(os.fspath(checkpoint), os.fspath(resume), options))

    def exists(self, **options: Unpack[Options]) -> Plan | None:
        """The first solution that the search meets, or None."""
        layout = self._layout
        raw = self._native.exists(options)
        return None if raw is None else Plan(layout, raw)

    def plan(self, *, on_better: Callable[[Plan], object] | None = None, **options: Unpack[Options]) -> Plan | None:
        """A solution that meets its last `until` as early as possible, or with a cost the cheapest; or None.

        `on_better` gets each plan that is found before one is proved the best. At a limit, `Stopped.best` has the last.
        """
        layout = self._layout
        found: list[Plan] = []

        def hear(raw: RawPlan) -> None:
            found[:] = [Plan(layout, raw)]
            if on_better is not None:
                on_better(found[0])

        try:
            raw = self._native.plan(hear, options)
        except Stopped as stop:
            stop.best = found[0] if found else None
            raise
        return None if raw is None else Plan(layout, raw)

    def explain(self, **options: Unpack[Options]) -> list[Constraint]:
        """Constraints that conflict, and no longer do once any is dropped. There are none if there is a solution."""
        return [Constraint(*raw) for raw in self._native.explain(options)]

    def verify(self, *, choices: Names = (), deadlock: bool = True, **options: Unpack[Options]) -> Verification:
        """Checks each assertion, and looks for a deadlock. `choices` are the variables that pick a move."""
        layout = self._layout
        failures, open_at_end, warnings = _native.verify(self._native, names_of(choices), deadlock, options)
        warn_of_each(warnings)
        return Verification.of(failures, layout, open_at_end)

    def monitor(self, *, unobserved: Names = (), **options: Unpack[Options]) -> Monitor:
        """A monitor before time 0. For one to plan from, use `compile().monitor()`."""
        hidden = names_of(unobserved)
        return Monitor(_native.make_monitor(self._native, hidden, options), self._layout, self._places(hidden))

    def describe(self, stage: Literal["normal form", "system", "step"] = "system", **options: Unpack[Options]) -> str:
        """What the solver makes of the model. `parse` can read the normal form."""
        if stage not in ("normal form", "system", "step"):
            raise InputError("the stage is 'normal form', 'system' or 'step'")
        return self._native.describe(stage, options).decode(errors="replace")

    def to_aiger(self, **options: Unpack[Options]) -> bytes:
        """The model's step as a binary AIGER circuit."""
        return self._native.describe("aiger", options)

    def copy(self) -> Model:
        """A model that can be changed on its own, with the same variables."""
        other = Model()
        other.__dict__.update(self.__dict__, _native=self._native.copy(), _steps=self._steps.copy())
        return other

    __copy__ = copy

    def __getstate__(self) -> tuple[Any, ...]:
        """The streams are flattened together, since constraints share their parts."""
        roots: list[Expr] = []

        def place_of(stream: Expr) -> int:
            roots.append(stream)
            return len(roots) - 1

        steps = [_with_streams(step, place_of) for step in self._steps]
        return self._source, steps, _native.flatten(roots)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        source, steps, streams = state
        Model.__init__(self)
        if source is not None:
            self._native, self._source = source.read_again(), source
        roots = _native.unflatten(*streams)
        for step in steps:
            self._apply(_with_streams(step, roots.__getitem__))
        self._warned = len(self._native.warnings())

    def __repr__(self) -> str:
        return f"<Model over {', '.join(self._layout.groups) or 'no variable'}>"


def _array_of(streams: list[Expr], shape: Sequence[int]) -> Streams:
    return numpy.fromiter(streams, object, len(streams)).reshape(shape).view(Streams)


def _with_streams(step: tuple[Any, ...], replace: Callable[[Any], Any]) -> tuple[Any, ...]:
    kind, subject, *rest = step
    if isinstance(subject, Goal):
        return kind, dataclasses.replace(subject, streams=tuple(map(replace, subject.streams))), *rest
    return step if subject is None else (kind, replace(subject), *rest)


def _read(text: bytes | None, name: str, constants: dict[str, Number]) -> Model:
    model = Model()
    model._native, model._source = Source.read(text, name, {key: required_exact(constants[key]) for key in constants})
    model._warn()
    return model


def parse(text: str | bytes, /, **constants: Number) -> Model:
    """Reads a model in the modelling language. Keyword arguments set its `const`s."""
    return _read(text.encode() if isinstance(text, str) else text, "<text>", constants)


def load(path: Path, /, **constants: Number) -> Model:
    """Reads the model in a file. Keyword arguments set its `const`s."""
    return _read(None, os.fspath(path), constants)
