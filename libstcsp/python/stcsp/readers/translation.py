"""What the readers share."""
from __future__ import annotations

import gzip
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ..errors import InputError
from ..model import Model, parse
from ..traces import Plan, Trace


@dataclass
class Translation:
    """A file as a model.

    text: The model in the modelling language.
    names: For a variable of the model, its name in the file.
    moves: The file's name for each value of the variable `move` from 1 on. The value 0 waits.
    inputs: If the file is a game, the opponent's variables, for `control`.
    """

    text: str = field(repr=False)
    names: dict[str, str] = field(repr=False)
    moves: list[str] = field(default_factory=list, repr=False)
    inputs: list[str] = field(default_factory=list)

    @cached_property
    def model(self) -> Model:
        """The model itself. More can be added to it."""
        return parse(self.text)

    def actions(self, trace: Trace) -> list[str]:
        """The actions or transitions of a trace by their own names; for a plan, those before its goal time."""
        if "move" not in (variable.name for variable in trace.variables):
            raise InputError("the trace has no variable 'move', so it has no actions")
        if isinstance(trace, Plan) and trace.goal_time is not None:
            trace = trace.unroll(trace.goal_time)
        return [self.moves[move - 1] for move in trace["move"] if move]


def content_of(path: Path) -> bytes:
    """The bytes of a file, which may be compressed by gzip."""
    try:
        content = path.read_bytes()
        return gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def comment(name: str) -> str:
    """A name from a file, safe at the end of a line."""
    return "  // " + "".join(letter if letter.isprintable() else " " for letter in name)
