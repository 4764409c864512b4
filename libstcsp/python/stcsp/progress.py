"""Watching a long call."""
from __future__ import annotations

import sys
from typing import Any, Callable, NamedTuple


class Progress(NamedTuple):
    """A snapshot of a running call."""

    phase: str
    nodes: int  # found so far
    frontier: int  # found and not yet expanded
    resident_bytes: int
    seconds: float
    cause: str  # the variable that makes the search slow, if one stands out
    best: float | None  # of a plan: the best cost so far
    bound: float | None  # and the cost that no plan can beat


class _Relay:
    def __init__(self, listener: Callable[[Progress], object]) -> None:
        self._listener = listener

    def __call__(self, *fields: Any) -> None:
        self._listener(Progress(*fields))

    def close(self) -> None:
        """The call has ended."""


class _Bar(_Relay):
    """Nobody knows how many nodes are to come, so the bar shows the share of those found that are expanded."""

    _WIDTH = 20
    _PAUSE = 0.1

    def __init__(self) -> None:
        super().__init__(self._draw)
        self._due = 0.0
        self._shown = 0

    def _draw(self, now: Progress) -> None:
        if now.seconds < self._due:
            return
        self._due = now.seconds + self._PAUSE
        done = "#" * (self._WIDTH * (now.nodes - now.frontier) // max(now.nodes, 1))
        line = f"{now.phase} [{done:<{self._WIDTH}}] {now.nodes:,} nodes, {now.resident_bytes >> 20:,} MiB"
        line += f", {now.seconds:.1f} s" + ("" if now.best is None else f", best {now.best:g}")
        line += "" if now.bound is None else f", bound {now.bound:g}"
        self._shown = max(self._shown, len(line))
        print(f"\r{line:<{self._shown}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._shown:
            print(f"\r{'':<{self._shown}}\r", end="", file=sys.stderr, flush=True)


def watcher(progress: object) -> _Relay:
    """What the native module calls for the option `progress`."""
    if progress is True:
        return _Bar()
    if not callable(progress):
        raise TypeError("the option 'progress' is True, False or a function")
    return _Relay(progress)
