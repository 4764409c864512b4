"""The keyword arguments that every long call takes."""
from __future__ import annotations

from typing import Callable, Literal, Sequence, TypedDict

from .progress import Progress


class Options(TypedDict, total=False):
    """Limits, and how to search. A call that meets a limit raises `Stopped`.

    time_limit: In seconds.
    memory_limit: The most resident bytes of the whole process.
    max_nodes: The most nodes that a search may find.
    progress: True for a bar on standard error, or a function that gets a `Progress` up to 50 times a second.
    threads: The most threads. By default there is one for each core.
    engine, first_answer, prefix, store, disable: As the options of stcsp-solve with these names.
    """

    time_limit: float | None
    memory_limit: int | None
    max_nodes: int | None
    progress: bool | Callable[[Progress], object] | None
    threads: int | None
    engine: Literal["auto", "explicit", "sat", "bdd", "pdr"]
    first_answer: bool
    prefix: int
    store: str
    disable: Sequence[str]
