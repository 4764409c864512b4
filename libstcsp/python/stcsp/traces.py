"""Traces and plans."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Sequence

import numpy
from numpy.typing import NDArray

from . import _native
from .errors import InputError
from .variables import Cells, Layout, Variable, unscaled

if TYPE_CHECKING:
    import pandas

# The rows as 64-bit numbers, and the lengths of the stem and the loop.
RawTrace = tuple[bytes | bytearray, int, int]
# The trace, the goal time, the cost as (total, steps, places), whether it is proved the best, and the statistics.
RawPlan = tuple[RawTrace, int | None, tuple[int, int, int] | None, bool, dict[str, Any]]


class Trace:
    """Values for the variables over time. If it has a loop, its last rows repeat for ever.

    `trace["x"]` is a numpy array with time as its first axis; an enum's values are numbers there.
    """

    def __init__(self, layout: Layout, raw: RawTrace, open_at_end: Sequence[int] = (),
                 violation: int | None = None) -> None:
        self._layout = layout
        self._raw = raw
        self._open = open_at_end  # the variables whose last value means nothing
        self._violation = violation

    @property
    def variables(self) -> tuple[Variable, ...]:
        """The variables of each row."""
        return self._layout.variables

    @property
    def loop_start(self) -> int | None:
        """The first of the rows that repeat, or None if the trace is finite."""
        return self._raw[1] if self._raw[2] else None

    def __len__(self) -> int:
        """The number of rows, with the loop once."""
        return self._raw[1] + self._raw[2]

    def __bool__(self) -> bool:
        return True

    def _cells(self) -> Cells:
        return numpy.frombuffer(self._raw[0], numpy.int64).reshape(len(self), len(self.variables))

    def __getitem__(self, name: str) -> NDArray[Any]:
        try:
            places, shape = self._layout.group(name)
        except InputError:
            raise KeyError(name) from None
        return self._layout.numbers(self._cells()[:, places], places).reshape(len(self), *shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        """A row for each time, and a column for each variable."""
        return numpy.array(self._layout.numbers(self._cells()), dtype)

    def _rows_at(self, times: NDArray[Any]) -> Cells:
        _, stem, loop = self._raw
        if times.size and (times.min() < 0 or (not loop and times.max() >= stem)):
            raise IndexError(f"the trace has the times from 0 {'on' if loop else f'to {stem - 1}'}")
        return self._cells()[numpy.where(times < stem, times, stem + (times - stem) % max(loop, 1))]

    def at(self, time: int) -> dict[str, Any]:
        """The value of each variable or array at a time, however late."""
        return self._layout.decode(self._rows_at(numpy.array([time]))[0].tolist())

    def unroll(self, length: int) -> Trace:
        """The finite trace of the first `length` times."""
        return Trace(self._layout, (self._rows_at(numpy.arange(length)).tobytes(), max(length, 0), 0))

    def columns(self) -> dict[str, NDArray[Any]]:
        """A column for each variable, and `_loop` if there is a loop."""
        columns = {variable.name: self[variable.name] for variable in self.variables}
        if self.loop_start is not None:
            columns["_loop"] = (numpy.arange(len(self)) >= self.loop_start).astype(numpy.int64)
        return columns

    def to_pandas(self) -> pandas.DataFrame:
        """The columns as a DataFrame that is indexed by time, with an enum as a categorical."""
        import pandas

        columns: dict[str, Any] = self.columns()
        for place, variable in enumerate(self.variables):
            if variable.names:
                names = pandas.Index(variable.names)
                columns[variable.name] = pandas.Categorical.from_codes(columns[variable.name], names)
            if place in self._open and len(self):
                columns[variable.name] = pandas.array(columns[variable.name])
                columns[variable.name][-1] = None
        return pandas.DataFrame(columns, index=pandas.RangeIndex(len(self), name="_time"))

    def to_svg(self, show: str | Sequence[str] = (), *, violation: int | None = None) -> str:
        """A picture over time, with only these variables if there are any. It can mark the time of a violation."""
        names = [show] if isinstance(show, str) else show or self._layout.groups
        places = [place for name in names for place in self._layout.group(name).places]
        return _native.draw_trace([self.variables[place] for place in places],
                                  (self._cells()[:, places].tobytes(), self._raw[1], self._raw[2]),
                                  self.goal_time if isinstance(self, Plan) else None,
                                  self._violation if violation is None else violation,
                                  [at for at, place in enumerate(places) if place in self._open])

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __eq__(self, other: object) -> bool:
        """Whether both are spelled the same."""
        return isinstance(other, Trace) and (self.variables, self._raw) == (other.variables, other._raw)

    def __str__(self) -> str:
        lines = [["_time", *(variable.name for variable in self.variables), "_loop" if self._raw[2] else ""]]
        for time, row in enumerate(self._cells().tolist()):
            shown = ["" if time + 1 == len(self) and place in self._open else str(variable.decode(row[place]))
                     for place, variable in enumerate(self.variables)]
            lines.append([str(time), *shown, str(int(time >= self._raw[1])) if self._raw[2] else ""])
        widths = [max(map(len, column)) for column in zip(*lines)]
        return "\n".join(" ".join(map(str.rjust, line, widths)).rstrip() for line in lines)

    def __repr__(self) -> str:
        return f"<Trace: {len(self)} rows, loop_start={self.loop_start}>"


class Plan(Trace):
    """A solution, with what was asked of it.

    goal_time: When its last `until` is met, or None if the model has none.
    cost: Its cost, which with no `until` is a mean; None if there is no cost.
    optimal: False if the search ended before it had proved this plan the best.
    statistics: What the search did.
    """

    def __init__(self, layout: Layout, raw: RawPlan) -> None:
        trace, self.goal_time, cost, self.optimal, self.statistics = raw
        super().__init__(layout, trace)
        self.cost: int | float | None = None
        if cost is not None:
            total, steps, places = cost
            self.cost = unscaled(total, places) if steps == 1 else total / (steps * 10**places)

    def __repr__(self) -> str:
        return f"<Plan: {len(self)} rows, goal_time={self.goal_time}, cost={self.cost}>"
