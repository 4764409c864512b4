"""A compiled model for many plans, and monitors that follow a run."""
from __future__ import annotations

from typing import Any, Collection, Iterator, Mapping, Unpack

import numpy
from numpy.typing import ArrayLike

from . import _native
from .columns import Rows, read_rows, scaled_numbers
from .errors import InputError
from .options import Options
from .traces import Plan
from .variables import MOST_PLACES, Layout, Number, Value, required_exact

Restrictions = Mapping[tuple[str, int], Value | Collection[Value]]
# A time, a variable, a range, and whether that range is excluded.
_RawRestriction = tuple[int, int, int, int, bool]


class Monitor:
    """The state of one run of a model, for a host that has each row as it happens."""

    def __init__(self, native: _native.Monitor, layout: Layout, unobserved: Collection[int] = ()) -> None:
        self._native = native
        self._layout = layout
        self._unobserved = unobserved

    def feed(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> bool:
        """Takes a value for each variable or array at the present time, and returns `alive`."""
        row = self._layout.encode({**(values or {}), **named}, self._unobserved)
        return self._native.feed((numpy.array(row, numpy.int64).tobytes(), 1, 0))

    def feed_rows(self, rows: Rows) -> bool:
        """Feeds each row, until one is refused, and returns `alive`."""
        table = read_rows(rows, self._layout, self._unobserved)
        for place in table.absent:
            raise InputError(f"there is no column for '{self._layout.variables[place].name}'")
        return self._native.feed(table._replace(loop_length=0).raw())

    @property
    def alive(self) -> bool:
        """False once a row was refused. A constraint that looks ahead may be checked that many rows late."""
        return self._native.alive()

    @property
    def time(self) -> int:
        """The number of rows that were taken and not refused."""
        return self._native.time()

    @property
    def goals_met(self) -> bool:
        """Whether the run is alive and has been seen to meet every `until`."""
        return self._native.goals_met()

    def can_continue(self, **options: Unpack[Options]) -> bool:
        """Whether some solution begins with the rows. This may have to search."""
        return self._native.can_continue(options)

    def next_values(self, **options: Unpack[Options]) -> dict[str, list[tuple[int | float, int | float]]]:
        """For each variable, its values in the rows that `feed` would take next, as inclusive ranges."""
        found = zip(self._layout.variables, self._native.next_values(options))
        return {variable.name: variable.decode_ranges(ranges) for variable, ranges in found}

    def copy(self) -> Monitor:
        """A monitor that goes on from here on its own. It is cheap, so copy to backtrack."""
        return Monitor(self._native.copy(), self._layout, self._unobserved)

    __copy__ = copy


class Solver:
    """A compiled model or automaton, which keeps the nodes that its calls find. Threads may share one."""

    def __init__(self, native: _native.Solver, layout: Layout) -> None:
        self._native = native
        self._layout = layout

    def monitor(self) -> Monitor:
        """A monitor before time 0, after which this solver can plan."""
        return Monitor(self._native.monitor(), self._layout)

    def plan(self, *, after: Rows | Monitor | None = None, allow: Restrictions | None = None,
             forbid: Restrictions | None = None, prices: Mapping[str, ArrayLike] | None = None, price_places: int = 6,
             below: Number | None = None, **options: Unpack[Options]) -> Plan | None:
        """The best plan that fits, or None.

        after: The rows with which the plan begins; a variable that has no column is free. Or one of this solver's
            monitors: then only the rest of the plan comes back, and all times count from the monitor's next row.
        allow, forbid: For a variable and a time, like `("x", 3)`, one value or several.
        prices: For a variable, an array with a row for each time and a price for each value of its range. Prices add
            to the model's cost before the goal time; with no `until` all of them count.
        price_places: Prices that are floats are rounded to this many places.
        below: Only a plan that is strictly better in its cost, or with no cost in its goal time.
        """
        found = self._ask(1, after, allow, forbid, prices, price_places, below, options)
        return found[0] if found else None

    def plans(self, count: int, *, after: Rows | Monitor | None = None, allow: Restrictions | None = None,
              forbid: Restrictions | None = None, prices: Mapping[str, ArrayLike] | None = None, price_places: int = 6,
              below: Number | None = None, **options: Unpack[Options]) -> list[Plan]:
        """The `count` best plans, or all if there are fewer. They differ up to their goal time. See `plan`."""
        return self._ask(count, after, allow, forbid, prices, price_places, below, options)

    def _ask(self, count: int, after: Rows | Monitor | None, allow: Restrictions | None, forbid: Restrictions | None,
             prices: Mapping[str, ArrayLike] | None, price_places: int, below: Number | None,
             options: Options) -> list[Plan]:
        if count < 0:
            raise InputError("the number of plans must not be negative")
        restrictions = [*self._restrictions(allow, False), *self._restrictions(forbid, True)] if allow or forbid else []
        monitor = history = None
        if isinstance(after, Monitor):
            monitor = after._native
        elif after is not None:
            for name in after if isinstance(after, Mapping) else ():
                if not name.startswith("_"):
                    self._layout.group(name)
            table = read_rows(after, self._layout)
            if len(table.absent) == len(self._layout.variables) and len(table.cells):
                raise InputError("no column of 'after' names a variable")
            if table.absent:
                given = sorted(set(range(len(self._layout.variables))).difference(table.absent))
                restrictions += [(time, place, row[place], row[place], False)
                                 for time, row in enumerate(table.cells.tolist()) for place in given]
            else:
                history = table._replace(loop_length=0).raw()
        tables, places = self._tables(prices, price_places) if prices else ([], 0)
        query = history, restrictions, tables, places, None if below is None else required_exact(below)
        return [Plan(self._layout, raw) for raw in self._native.plans(count, monitor, query, options)]

    def _restrictions(self, given: Restrictions | None, excluded: bool) -> Iterator[_RawRestriction]:
        for (name, time), values in (given or {}).items():
            if time < 0:
                raise InputError(f"the time {time} of a restriction is negative")
            for place in self._layout.group(name).places:
                variable = self._layout.variables[place]
                runs: list[list[int]] = []
                if isinstance(values, range) and values.step == 1 and not variable.places:
                    runs = [[values.start, values.stop - 1]] if values else []
                elif isinstance(values, Collection) and not isinstance(values, str):
                    runs = [[code, code] for code in sorted(set(map(variable.encode, values)))]
                else:
                    runs = [[variable.encode(values)] * 2]
                if not excluded:
                    least, most = (runs[0][0], runs[-1][1]) if runs else (1, 0)
                    yield time, place, least, most, False
                    runs = [[low[1] + 1, high[0] - 1] for low, high in zip(runs, runs[1:]) if low[1] + 1 < high[0]]
                yield from ((time, place, least, most, True) for least, most in runs)

    def _tables(self, prices: Mapping[str, ArrayLike], price_places: int) -> tuple[list[tuple[int, bytes]], int]:
        if not 0 <= price_places <= MOST_PLACES:
            raise InputError(f"'price_places' must be from 0 to {MOST_PLACES}")
        arrays = {name: numpy.asarray(table) for name, table in prices.items()}
        places = price_places if any(array.dtype.kind == "f" for array in arrays.values()) else 0
        tables = []
        for name, array in arrays.items():
            members, shape = self._layout.group(name)
            variable = self._layout.variables[members[0]]
            each = (*shape, variable.scaled_max - variable.scaled_min + 1)
            if array.shape[1:] != each or array.dtype.kind not in "biuf":
                raise InputError(f"the prices of '{name}' must be numbers, in the shape {each} for each time")
            cells = scaled_numbers(array, places, "a price", True).reshape(len(array), len(members), each[-1])
            tables += [(place, cells[:, at].tobytes()) for at, place in enumerate(members)]
        return tables, places
