"""The constraints on a whole run. They can be added to a model, and cannot be part of an expression."""
from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Iterable, NoReturn

from . import _native
from ._native import Expr
from .streams import Operand, flat

if TYPE_CHECKING:
    from .automaton import Automaton


@dataclass(frozen=True, eq=False)
class Goal:
    """A constraint on a whole run, as `until`, `always_eventually`, `leads_to` and `regular` give."""

    kind: str
    streams: tuple[Expr, ...]
    automaton: Automaton | None = None

    def __bool__(self) -> NoReturn:
        raise TypeError("a goal has no truth value in Python; add it to a model")


def _goal(kind: str, *operands: Operand) -> Goal:
    return Goal(kind, tuple(map(_native.stream, operands)))


def until(holds: Operand, goal: Operand) -> Goal:
    """`goal` is true at some time, and `holds` at every time before."""
    return _goal("until", holds, goal)


def eventually(goal: Operand) -> Goal:
    """`goal` is true at some time."""
    return until(1, goal)


def always_eventually(goal: Operand) -> Goal:
    """`goal` is true at infinitely many times."""
    return _goal("recurring", goal)


def eventually_always(goal: Operand) -> Goal:
    """`goal` is true from some time on. This can only be asserted."""
    return _goal("lasting", goal)


def leads_to(trigger: Operand, response: Operand | Goal) -> Goal:
    """Whenever `trigger` is true, `response` is true then or later; or an `until` holds from then on."""
    if not isinstance(response, Goal):
        return _goal("response", trigger, response)
    if response.kind != "until":
        raise TypeError("a response is a stream, an until() or an eventually()")
    return _goal("response until", trigger, *response.streams)


def regular(streams: Iterable[Any], automaton: Automaton) -> Goal:
    """The automaton accepts these streams, one for each of its variables."""
    return Goal("regular", tuple(map(_native.stream, flat(streams))), automaton)
