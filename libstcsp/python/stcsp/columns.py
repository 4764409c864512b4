"""Reads rows from a DataFrame, a mapping of columns, a trace or an array."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Container, Literal, Mapping, NamedTuple, Union

import numpy
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .traces import RawTrace, Trace
from .variables import Cells, Layout, Variable, scaled

if TYPE_CHECKING:
    import pandas

Rows = Union["pandas.DataFrame", Mapping[str, Any], Trace, ArrayLike]
Missing = Literal["error", "hold"]


class Table(NamedTuple):
    cells: Cells  # 0 in the column of an absent variable
    loop_length: int
    absent: list[int]

    def raw(self) -> RawTrace:
        return self.cells.tobytes(), len(self.cells) - self.loop_length, self.loop_length


def scaled_numbers(values: NDArray[Any], places: int, what: str, rounding: bool) -> Cells:
    """An array of booleans, whole numbers or floats times 10 ** places, as `scaled` gives each."""
    unit = 10**places
    if values.size == 0 or values.dtype.kind != "f":
        for extreme in (values.min(), values.max()) if values.size and (places or values.dtype.kind == "u") else ():
            scaled(extreme, places, what)
        whole: Cells = values.astype(numpy.int64) * unit
        return whole
    sizes = numpy.abs(values)
    # Below this the float that is nearest to a decimal tells that decimal from all others of one more place.
    if not sizes.max() < 10.0**(numpy.finfo(values.dtype).precision - places - 1):
        return numpy.reshape([scaled(one, places, what, rounding) for one in values.flat], values.shape)
    below = numpy.floor(sizes.astype(float) * unit)
    nearest = below + (sizes >= ((below + 0.5) / unit).astype(values.dtype))
    if not rounding:
        for inexact in values[(nearest / unit).astype(values.dtype) != sizes][:1]:
            raise InputError(f"{inexact!s} has more decimal places than {what}, which has {places}; "
                             "round the values, or check with round=True")
    return numpy.asarray(numpy.copysign(nearest, values), numpy.int64)


def _gaps(column: Any, values: NDArray[Any]) -> NDArray[numpy.bool_]:
    if hasattr(column, "isna"):
        return numpy.asarray(column.isna())
    if values.dtype.kind == "O":
        return numpy.array([value is None or value != value for value in values], bool)
    return numpy.asarray(values != values)


def _cells_of(column: Any, variable: Variable, missing: Missing, rounding: bool) -> Cells:
    values = numpy.asarray(column)
    if values.dtype.kind == "U" and not isinstance(column, numpy.ndarray):
        values = numpy.asarray(column, object)
    if values.ndim != 1:
        raise InputError(f"'{variable.name}' needs one column, with a value for each time")
    gaps = _gaps(column, values)
    if gaps.any():
        if missing != "hold" or gaps[0]:
            cure = "" if gaps[0] else "; missing='hold' repeats the value before"
            raise InputError(f"'{variable.name}' has no value at time {gaps.argmax()}{cure}")
        values = values[numpy.maximum.accumulate(numpy.where(gaps, 0, numpy.arange(len(gaps))))]
    if values.dtype.kind == "O" and len(values) and hasattr(values[0], "timestamp"):
        values = numpy.array([moment - values[0] for moment in values], "timedelta64[us]")
    if values.dtype.kind in "Mm":
        values = (values - values[:1] if values.dtype.kind == "M" else values) / numpy.timedelta64(1, "s")
    if values.dtype.kind in "biuf":
        return scaled_numbers(values, variable.places, f"'{variable.name}'", rounding)
    given = values.tolist()
    codes = {value: variable.encode(value, rounding) for value in dict.fromkeys(given)}
    return numpy.fromiter(map(codes.__getitem__, given), numpy.int64, len(given))


def _named_columns(rows: Rows, layout: Layout) -> Any:
    if isinstance(rows, Trace):
        return rows.columns()
    if isinstance(rows, Mapping) or hasattr(rows, "columns"):
        return rows
    array = rows if isinstance(rows, numpy.ndarray) else numpy.asarray(rows, object)
    width = len(layout.variables)
    if array.ndim == 1 and (width == 1 or array.size == 0):
        array = array.reshape(array.size, width)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"each row needs {width} values, one for each variable, but the shape is {array.shape}")
    return {variable.name: array[:, place] for place, variable in enumerate(layout.variables)}


def _loop_length(columns: Any) -> int:
    if "_sample" in columns and len(set(columns["_sample"])) > 1:
        raise InputError("the column '_sample' numbers several traces; take them one by one, as with groupby")
    if "_loop" not in columns:
        return 0
    marks = numpy.asarray(columns["_loop"]) != 0
    length = int(marks.sum())
    if marks[:len(marks) - length].any():
        raise InputError("the rows on which '_loop' is 1 must be the last")
    return length


def read_rows(rows: Rows, layout: Layout, skipped: Container[int] = (), missing: Missing = "error",
              rounding: bool = False) -> Table:
    """Columns that name no variable are ignored, and so are those of the skipped variables."""
    if missing not in ("error", "hold"):
        raise InputError("'missing' is 'error' or 'hold'")
    columns = _named_columns(rows, layout)
    found = {place: columns[name] for name, place in layout.place_of.items() if name in columns}
    for name, (places, shape) in layout.groups.items():
        if shape and name in columns:
            array = numpy.asarray(columns[name] if isinstance(columns[name], numpy.ndarray) else list(columns[name]))
            if array.shape[1:] != shape:
                raise InputError(f"'{name}' needs the shape {shape} at each time, not {array.shape[1:]}")
            found.update(zip(places, array.reshape(len(array), len(places)).T))
    read = {place: _cells_of(column, layout.variables[place], missing, rounding)
            for place, column in found.items() if place not in skipped}
    lengths = {len(column) for column in read.values()} or {len(columns[name]) for name in columns} or {0}
    if len(lengths) > 1:
        raise InputError("the columns differ in length")
    cells = numpy.zeros((lengths.pop(), len(layout.variables)), numpy.int64)
    for place, column in read.items():
        cells[:, place] = column
    absent = [place for place in range(len(layout.variables)) if place not in read and place not in skipped]
    return Table(cells, _loop_length(columns), absent)
