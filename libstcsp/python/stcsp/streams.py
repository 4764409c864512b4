"""Arrays of streams, and what an `Expr` does beside arithmetic."""
from __future__ import annotations

import operator
from typing import Any, Callable, Iterator, NoReturn, TypeAlias

import numpy

from . import _native
from ._native import Expr
from .errors import InputError
from .variables import Value, Variable, exact

Operand: TypeAlias = Expr | Value | numpy.integer[Any] | numpy.floating[Any]


def constant(operand: object, beside: object) -> tuple[int, int] | None:
    """The digits and places of a number, or of a name of the enum that `beside` has. None for anything else."""
    if not isinstance(operand, str):
        return exact(operand)
    source = _native.source_of(beside, True) if isinstance(beside, Expr) else None
    if source is None:
        raise InputError(f"the name '{operand}' stands beside no enum variable; give its number, or use an IntEnum")
    return Variable(*source).encode(operand), 0


def named(operand: Any, beside: object) -> Any:
    """The operand, with the number in place of a name."""
    found = constant(operand, beside) if isinstance(operand, str) else None
    return operand if found is None else found[0]


def flat(items: Any) -> Iterator[Any]:
    """The leaves of nested collections."""
    if isinstance(items, (Expr, str)) or not hasattr(items, "__iter__"):
        yield items
        return
    for item in items.flat if isinstance(items, numpy.ndarray) else items:
        yield from flat(item)


def _plain(operand: Any) -> Any:
    """An array of objects that numpy treats in its usual way."""
    if not isinstance(operand, Expr):
        return numpy.asarray(numpy.asarray(operand) if isinstance(operand, numpy.generic) else operand, object)
    boxed = numpy.empty((), object)
    boxed[()] = operand
    return boxed


def _wrapped(result: Any) -> Any:
    return result.view(Streams) if isinstance(result, numpy.ndarray) else result


def elementwise(function: Callable[..., Any], *operands: Any) -> Any:
    """Applies the function, and if an operand is an array or a list, to each element by numpy's rules."""
    for operand in operands:
        if isinstance(operand, (numpy.ndarray, list, tuple)):
            return _wrapped(numpy.frompyfunc(function, len(operands), 1)(*map(_plain, operands)))
    return function(*operands)


def _of_two(name: str) -> Callable[[Any, Any], Expr]:
    return lambda a, b: _native.of_many(name, (a, b))


def _not(operand: Any) -> Expr:
    return ~_native.stream(operand)


_UFUNCS: dict[str, Callable[..., Any]] = {
    "add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv,
    "floor_divide": operator.floordiv, "remainder": operator.mod, "power": operator.pow, "negative": operator.neg,
    "positive": operator.pos, "absolute": abs, "square": lambda a: a**2, "equal": operator.eq,
    "not_equal": operator.ne, "less": operator.lt, "less_equal": operator.le, "greater": operator.gt,
    "greater_equal": operator.ge, "minimum": _of_two("min"), "maximum": _of_two("max"), "invert": _not,
    "logical_not": _not, "bitwise_and": _of_two("all"), "logical_and": _of_two("all"), "bitwise_or": _of_two("any"),
    "logical_or": _of_two("any"), "bitwise_xor": operator.xor, "logical_xor": operator.xor,
}
_REDUCTIONS = {"add": "sum", "minimum": "min", "maximum": "max", "logical_and": "all", "bitwise_and": "all",
               "logical_or": "any", "bitwise_or": "any"}


def _reduce(name: str, array: Any, axis: int | tuple[int, ...] | None, keepdims: bool) -> Any:
    axes = tuple(range(array.ndim)) if axis is None else axis if isinstance(axis, tuple) else (axis,)
    moved = numpy.moveaxis(array, axes, range(-len(axes), 0))
    result = numpy.empty(moved.shape[:array.ndim - len(axes)], object)
    for index in numpy.ndindex(*result.shape):
        result[index] = _native.of_many(name, moved[(*index, ...)].flat)
    return _wrapped(numpy.expand_dims(result, axes) if keepdims else result[()])


def _array_ufunc(_: object, ufunc: numpy.ufunc, method: str, *inputs: Any, **given: Any) -> Any:
    """numpy would ask each comparison for a truth value, so its functions are mapped to those that build streams."""
    name = ufunc.__name__
    operands = [_plain(operand) for operand in inputs]
    if given.get("where", True) is not True or isinstance(given.get("initial"), (int, float, Expr)):
        return NotImplemented
    if method == "reduce" and name in _REDUCTIONS:
        result = _reduce(_REDUCTIONS[name], operands[0], given.get("axis", 0), given.get("keepdims", False))
    elif name == "matmul":
        result = numpy.matmul(*operands)
    elif name in _UFUNCS and method != "at":
        axis = {"axis": given["axis"]} if "axis" in given else {}
        result = getattr(numpy.frompyfunc(_UFUNCS[name], ufunc.nin, 1), method)(*operands, **axis)
    else:
        return NotImplemented
    for target in given.get("out", ()):
        if target.dtype != object:
            return NotImplemented
        target[...] = result
        return target
    return _wrapped(result)


def select(array: Any, indices: tuple[Any, ...]) -> Any:
    """`array[indices]` for an array of streams or numbers, where some of the indices are streams."""
    fixed = tuple(slice(None) if isinstance(index, Expr) else index for index in indices)
    if not all(isinstance(index, (int, numpy.integer, slice)) for index in fixed):
        raise IndexError("beside a stream, an index must be a number, a slice or another stream")
    kept = [index for index in indices if isinstance(index, (Expr, slice))]
    array = _plain(array)[fixed]
    for axis, index in reversed(list(enumerate(kept))):
        if isinstance(index, Expr):
            rows = numpy.moveaxis(array, axis, -1)
            array = numpy.empty(rows.shape[:-1], object)
            for at in numpy.ndindex(*array.shape):
                array[at] = _select_in_row(rows[at], index)
    return _wrapped(array[()])


def common_scale(numbers: list[tuple[int, int]]) -> tuple[bytes, int]:
    """The numbers as 64-bit cells, and the places by which all are scaled."""
    places = max((own for _, own in numbers), default=0)
    try:
        return numpy.array([digits * 10**(places - own) for digits, own in numbers], numpy.int64).tobytes(), places
    except OverflowError:
        raise InputError(f"with {places} decimal places, a number does not fit in 64 signed bits") from None


def _select_in_row(row: Any, index: Expr) -> Expr:
    numbers = [number for number in map(exact, row) if number is not None]
    if len(numbers) < len(row):
        return _native.select(row, index)
    cells, places = common_scale(numbers)
    return _native.lookup(cells, index, places)


class Streams(numpy.ndarray[Any, numpy.dtype[Any]]):
    """A numpy array of streams. Operators and comparisons work on each element, and a stream can be an index."""

    __array_ufunc__ = _array_ufunc

    def __getitem__(self, key: Any) -> Any:
        indices = key if isinstance(key, tuple) else (key,)
        if any(isinstance(index, Expr) for index in indices):
            return select(self, indices)
        return super().__getitem__(key)

    def __eq__(self, other: Any) -> Any:
        return numpy.equal(self, other)

    def __ne__(self, other: Any) -> Any:
        return numpy.not_equal(self, other)


def _refuse_truth(_: Expr) -> NoReturn:
    raise TypeError("a stream has no truth value in Python; write &, | and ~ for and, or and not, "
                    "(a < b) & (b < c) for a < b < c, and stcsp.min, max, all and any for the built-in functions")


def _describe(stream: Expr) -> str:
    source = _native.source_of(stream, False)
    return "<stream>" if source is None else source[0]


def _unpickle(nodes: list[Any], roots: list[int]) -> Expr:
    return _native.unflatten(nodes, roots)[0]


for _name, _member in {
    "__array_ufunc__": _array_ufunc, "__bool__": _refuse_truth, "__repr__": _describe, "__hash__": object.__hash__,
    "__reduce__": lambda stream: (_unpickle, _native.flatten([stream])),
}.items():
    setattr(Expr, _name, _member)
