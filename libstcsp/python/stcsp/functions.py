"""The functions that build streams. Those of one to three operands also work on each element of an array."""
from __future__ import annotations

from typing import Any, Iterable, TypeAlias, overload

import numpy
from numpy.typing import ArrayLike

from . import _native
from ._native import Expr
from .errors import InputError
from .streams import Operand, common_scale, elementwise, flat, named, select
from .variables import Value, required_exact

Many: TypeAlias = Operand | Iterable[Any]


@overload
def first(stream: Operand) -> Expr: ...
@overload
def first(stream: Many) -> Any: ...


def first(stream: Many) -> Any:
    """At every time, the value at time 0."""
    return elementwise(_native.first, stream)


@overload
def next(stream: Operand, steps: int = 1) -> Expr: ...
@overload
def next(stream: Many, steps: int = 1) -> Any: ...


def next(stream: Many, steps: int = 1) -> Any:
    """The value that many time points later."""
    return _native.next(stream, steps) if type(stream) is Expr else elementwise(_native.next, stream, steps)


@overload
def prev(stream: Operand, steps: int = 1, initial: Value = 0) -> Expr: ...
@overload
def prev(stream: Many, steps: int = 1, initial: Many = 0) -> Any: ...


def prev(stream: Many, steps: int = 1, initial: Many = 0) -> Any:
    """The value that many time points earlier, and the constant `initial` before there is one."""
    return elementwise(lambda one, start: _native.prev(one, steps, required_exact(named(start, one))), stream, initial)


@overload
def at(stream: Operand, time: int) -> Expr: ...
@overload
def at(stream: Many, time: int) -> Any: ...


def at(stream: Many, time: int) -> Any:
    """At every time, the value at `time`."""
    return elementwise(_native.at, stream, time)


@overload
def fby(start: Operand, rest: Operand) -> Expr: ...
@overload
def fby(start: Many, rest: Many) -> Any: ...


def fby(start: Many, rest: Many) -> Any:
    """`start` at time 0, and then `rest` one time point earlier."""
    return elementwise(lambda a, b: _native.fby(named(a, b), named(b, a)), start, rest)


@overload
def implies(condition: Operand, consequence: Operand) -> Expr: ...
@overload
def implies(condition: Many, consequence: Many) -> Any: ...


def implies(condition: Many, consequence: Many) -> Any:
    """`~condition | consequence`."""
    return elementwise(_native.implies, condition, consequence)


@overload
def if_then_else(condition: Operand, then: Operand, otherwise: Operand) -> Expr: ...
@overload
def if_then_else(condition: Many, then: Many, otherwise: Many) -> Any: ...


def if_then_else(condition: Many, then: Many, otherwise: Many) -> Any:
    """One of two streams. The other may be undefined."""
    return elementwise(lambda c, a, b: _native.if_then_else(c, named(a, b), named(b, a)), condition, then, otherwise)


def sum(*terms: Many) -> Expr:
    """The sum of the streams, which may come in arrays, lists or generators."""
    return _native.of_many("sum", flat(terms))


def all(*terms: Many) -> Expr:
    """1 if each of the streams is true, else 0."""
    return _native.of_many("all", flat(terms))


def any(*terms: Many) -> Expr:
    """1 if one of the streams is true, else 0."""
    return _native.of_many("any", flat(terms))


def min(*terms: Many) -> Expr:
    """The least of the streams."""
    return _native.of_many("min", flat(terms))


def max(*terms: Many) -> Expr:
    """The greatest of the streams."""
    return _native.of_many("max", flat(terms))


def alldifferent(*terms: Many) -> Expr:
    """1 if no two of the streams are equal, else 0."""
    return _native.of_many("alldifferent", flat(terms))


def element(array: ArrayLike | Iterable[Any], *indices: Operand) -> Any:
    """`array[indices]` for a list or array of numbers or streams. It is undefined outside the array."""
    return select(array, tuple(map(_native.stream, indices)))


def table(columns: Iterable[Any], rows: ArrayLike | Iterable[Iterable[Value]]) -> Expr:
    """1 if the columns equal one of the rows, else 0. The rows may be an array or a DataFrame."""
    streams = list(flat(columns))
    given: Any = numpy.asarray(rows) if hasattr(rows, "__array__") else rows
    if isinstance(given, numpy.ndarray) and given.dtype.kind == "i" and given.shape[1:] == (len(streams),):
        return _native.table(streams, given.astype(numpy.int64).tobytes(), len(given), 0)
    listed = [list(flat(row)) for row in given]
    for index, row in enumerate(listed):
        if len(row) != len(streams):
            raise InputError(f"the table has {len(streams)} columns, and the row at index {index} has {len(row)}")
    cells, places = common_scale([required_exact(named(*pair)) for row in listed for pair in zip(row, streams)])
    return _native.table(streams, cells, len(listed), places)
