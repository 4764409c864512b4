"""Python functions as parts of a model."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Callable, Iterable
from weakref import WeakValueDictionary

from . import _native
from ._native import Expr
from .streams import flat
from .variables import Number, required_exact, scaled, unscaled


@dataclass(eq=False)
class _Callback:
    function: Callable[..., Any]
    bounds: tuple[int, int] | None  # None for a predicate
    places: int
    operand_places: list[int]

    def __call__(self, values: list[int]) -> int:
        result = self.function(*map(unscaled, values, self.operand_places))
        return int(bool(result)) if self.bounds is None else scaled(result, self.places, "the function", rounding=True)

    def apply_to(self, operands: list[Expr]) -> Expr:
        least, most = self.bounds or (0, 1)
        stream = _native.function(operands, least, most, self.places, self)
        _CALLBACKS[_native.identity_of(stream)] = self
        return stream


# The library cannot hand a function back, so pickling looks it up here. Each lives as long as its stream.
_CALLBACKS: WeakValueDictionary[int, _Callback] = WeakValueDictionary()


def callback_of(identity: int) -> _Callback:
    return _CALLBACKS[identity]


def _apply(operands: Iterable[Any], call: Callable[..., Any], bounds: tuple[int, int] | None, places: int) -> Expr:
    if not callable(call):
        raise TypeError(f"expected a function, not {type(call).__name__}")
    streams = [_native.stream(operand) for operand in flat(operands)]
    return _Callback(call, bounds, places, [_native.places_of(stream) for stream in streams]).apply_to(streams)


def predicate(operands: Iterable[Any], accepts: Callable[..., object]) -> Expr:
    """1 where `accepts` is true of the operands' values, else 0.

    It gets one number for each operand. The solver calls it from any thread, in any order, and also for values that no
    solution has, so it must depend on its arguments alone. What it raises ends the call and reaches the caller.
    """
    return _apply(operands, accepts, None, 0)


def function(operands: Iterable[Any], bounds: tuple[Number, Number], compute: Callable[..., Number]) -> Expr:
    """What `compute` returns for the operands' values. It is called as a `predicate` is.

    The result is rounded to the places of the finer bound, and must lie within the bounds for all arguments.
    """
    places = max(required_exact(bound)[1] for bound in bounds)
    least, most = (scaled(bound, places, "the function") for bound in bounds)
    return _apply(operands, compute, (least, most), places)
