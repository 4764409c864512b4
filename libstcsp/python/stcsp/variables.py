"""Variables, and their values as Python and the library each hold them.

The library holds whole numbers: 245 for 24.5, and 2 for the third name of an enum.
"""
from __future__ import annotations

import decimal
import math
import numbers
from typing import Any, Iterable, Mapping, NamedTuple, Sequence

import numpy
from numpy.typing import NDArray

from .errors import InputError

Number = int | float | decimal.Decimal
Value = Number | str
Cells = NDArray[numpy.int64]
RawVariable = tuple[str, int, int, tuple[str, ...], int]

MOST_PLACES = 18


def exact(number: object) -> tuple[int, int] | None:
    """A number's digits and places; a float counts as its shortest decimal. None for what is no number."""
    if isinstance(number, (int, numbers.Integral, numpy.bool_)):
        digits, places = int(number), 0
    elif isinstance(number, (float, numpy.floating, decimal.Decimal)):
        spelled = decimal.Decimal(str(number))
        exponent = spelled.as_tuple().exponent
        if not isinstance(exponent, int) or exponent > MOST_PLACES:
            raise InputError(f"{number} is no number that fits in 64 signed bits")
        places = max(0, -exponent)
        if places > MOST_PLACES:
            raise InputError(f"{number} has more than {MOST_PLACES} decimal places")
        numerator, denominator = spelled.as_integer_ratio()
        digits = numerator * 10**places // denominator
    else:
        return None
    if not -2**63 <= digits < 2**63:
        raise InputError(f"{number} does not fit in 64 signed bits")
    return digits, places


def required_exact(number: object) -> tuple[int, int]:
    found = exact(number)
    if found is None:
        raise TypeError(f"expected a number, not {type(number).__name__}")
    return found


def scaled(number: object, places: int, what: str, rounding: bool = False) -> int:
    """The number times 10 ** places. `what` names it in an error."""
    digits, own = required_exact(number)
    if own <= places:
        return required_exact(digits * 10**(places - own))[0]
    unit: int = 10**(own - places)
    if digits % unit and not rounding:
        raise InputError(f"{number} has more decimal places than {what}, which has {places}")
    return (abs(digits) + unit // 2) // unit * (-1 if digits < 0 else 1)


def unscaled(digits: int, places: int) -> int | float:
    return digits / int(10**places) if places else digits


class Variable(NamedTuple):
    """A declared variable. An element of an array is named like `peg[0]`."""

    name: str
    scaled_min: int  # `min` times 10 ** places
    scaled_max: int
    names: tuple[str, ...] = ()  # of the values of an enum, from 0 on
    places: int = 0

    @property
    def min(self) -> int | float:
        """Its least value."""
        return unscaled(self.scaled_min, self.places)

    @property
    def max(self) -> int | float:
        """Its greatest value."""
        return unscaled(self.scaled_max, self.places)

    def encode(self, value: object, rounding: bool = False) -> int:
        """The whole number that the library holds for a value or a name."""
        if not isinstance(value, str):
            return scaled(value, self.places, f"'{self.name}'", rounding)
        if value not in self.names:
            known = f"; its names are {', '.join(self.names)}" if self.names else ""
            raise InputError(f"'{value}' is no value of '{self.name}'{known}")
        return self.names.index(value)

    def decode(self, digits: int) -> int | float | str:
        """The reverse of `encode`."""
        return self.names[digits] if 0 <= digits < len(self.names) else unscaled(digits, self.places)

    def decode_ranges(self, ranges: Iterable[tuple[int, int]]) -> list[tuple[int | float, int | float]]:
        """Ranges of whole numbers as ranges of numbers."""
        return [(unscaled(least, self.places), unscaled(most, self.places)) for least, most in ranges]


class Group(NamedTuple):
    """A plain variable, or the elements of an array."""

    places: list[int]  # among the variables
    shape: tuple[int, ...]


class Layout:
    """Finds variables and arrays by name."""

    def __init__(self, variables: Iterable[RawVariable]) -> None:
        self.variables = tuple(Variable(*raw) for raw in variables)
        self.place_of = {variable.name: place for place, variable in enumerate(self.variables)}
        members: dict[str, list[int]] = {}
        for place, variable in enumerate(self.variables):
            members.setdefault(variable.name.partition("[")[0], []).append(place)
        self.groups: dict[str, Group] = {}
        for name, places in members.items():
            shape = self._shape_of(name, places)
            if shape is None:
                self.groups.update({self.variables[place].name: Group([place], ()) for place in places})
            else:
                self.groups[name] = Group(places, shape)

    def _shape_of(self, name: str, places: list[int]) -> tuple[int, ...] | None:
        """None unless the variables are a whole array, in order. A controller may set only some elements."""
        indices = self.variables[places[-1]].name.replace("]", "").split("[")[1:]
        if not all(index.isdecimal() for index in indices):
            return None
        shape = tuple(int(index) + 1 for index in indices)
        whole = math.prod(shape) == len(places) and all(
            self.variables[place].name == name + "".join(f"[{at}]" for at in index)
            for place, index in zip(places, numpy.ndindex(*shape)))
        return shape if whole else None

    def group(self, name: str) -> Group:
        if name in self.place_of:
            return Group([self.place_of[name]], ())
        if name not in self.groups:
            raise InputError(f"'{name}' is no variable")
        return self.groups[name]

    def numbers(self, cells: Cells, places: Sequence[int] | None = None) -> NDArray[Any]:
        """Cells whose last axis has these variables, as floats if one of them has decimal places."""
        chosen = self.variables if places is None else [self.variables[place] for place in places]
        if not any(variable.places for variable in chosen):
            return cells
        return numpy.divide(cells, [10.0**variable.places for variable in chosen])

    def encode(self, values: Mapping[str, Any], optional: Iterable[int] = ()) -> list[int]:
        """One row from a value for each variable or array."""
        row = dict.fromkeys(optional, 0)
        for name, value in values.items():
            places, shape = self.group(name)
            if shape and numpy.shape(value) != shape:
                raise InputError(f"'{name}' has the shape {shape}, not {numpy.shape(value)}")
            for place, one in zip(places, numpy.asarray(value, object).flat if shape else [value]):
                row[place] = self.variables[place].encode(one)
        for place, variable in enumerate(self.variables):
            if place not in row:
                raise InputError(f"there is no value for '{variable.name}'")
        return [row[place] for place in range(len(self.variables))]

    def decode(self, row: Sequence[int]) -> dict[str, Any]:
        """The reverse of `encode`, with a numpy array for each array."""
        values: dict[str, Any] = {}
        for name, (places, shape) in self.groups.items():
            found = [self.variables[place].decode(row[place]) for place in places]
            values[name] = numpy.reshape(found, shape) if shape else found[0]
        return values
