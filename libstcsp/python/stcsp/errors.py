"""The package's exceptions and warnings."""
from __future__ import annotations

import os
import sys
import warnings
from types import FrameType
from typing import TYPE_CHECKING, Any, Iterable

if TYPE_CHECKING:
    from .traces import Plan

_PACKAGE = os.path.dirname(__file__) + os.sep


class Error(Exception):
    """The base of the package's exceptions."""


class InputError(Error, ValueError):
    """A bad model, file or argument. `line` and `column` count from 1, and are 0 if the error has no place."""

    def __init__(self, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class Stopped(Error):
    """A call met a limit before it knew the answer.

    `reason` is "time", "memory" or "nodes". After `Model.plan`, `best` is the best plan so far, if there is one.
    """

    def __init__(self, message: str, reason: str = "", statistics: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.statistics = statistics or {}
        self.best: Plan | None = None


class ModelWarning(UserWarning):
    """Something that is legal and easy to misread, or that a call did unasked."""


def warn(message: str) -> None:
    """Warns at the nearest line outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level += 1
        frame = frame.f_back
    warnings.warn(message.rstrip(), ModelWarning, stacklevel=level)


def warn_of_each(messages: Iterable[str]) -> None:
    for message in messages:
        warn(message)
