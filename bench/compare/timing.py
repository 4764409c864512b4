"""Times whole processes, in interleaved rounds."""
from __future__ import annotations

import os
import random
import select
import signal
import statistics
import tempfile
import time
from dataclasses import dataclass
from typing import Callable, Hashable, Mapping, Optional, TypeVar

Key = TypeVar("Key", bound=Hashable)
KEPT_OUTPUT_BYTES = 1 << 16  # from the end, where the results are


class Failure(Exception):
    """A run went wrong, so its time means nothing."""


@dataclass(frozen=True)
class Command:
    words: tuple[str, ...]
    limit: float = 30  # seconds, after which it is killed
    exit_codes: Optional[tuple[int, ...]] = (0,)  # None takes any end, even a signal


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: float
    exit_code: int  # below 0 for a signal
    output: str
    finished: bool  # if not, `seconds` is only a lower bound


def run(command: Command) -> Run:
    with tempfile.TemporaryFile() as output:
        streams = [(os.POSIX_SPAWN_DUP2, output.fileno(), stream) for stream in (1, 2)]
        start = time.perf_counter()
        process = os.posix_spawnp(command.words[0], command.words, os.environ, file_actions=streams)
        finished = False
        try:
            # Waiting on a descriptor adds no polling delay, which would swamp the runs that take milliseconds.
            with open(os.pidfd_open(process), "rb") as ended:
                finished = bool(select.select([ended], [], [], command.limit)[0])
        finally:
            seconds = time.perf_counter() - start
            if not finished:
                os.kill(process, signal.SIGKILL)
            _, status, usage = os.wait4(process, 0)
        output.seek(max(0, output.seek(0, os.SEEK_END) - KEPT_OUTPUT_BYTES))
        text = output.read().decode(errors="replace")
    exit_code = os.waitstatus_to_exitcode(status)
    if finished and command.exit_codes is not None and exit_code not in command.exit_codes:
        raise Failure(f"`{' '.join(command.words)}` ended with {exit_code}: {text.strip()[-400:]}")
    return Run(seconds if finished else command.limit, usage.ru_maxrss * 1024, exit_code, text, finished)


def median(runs: list[Run]) -> Run:
    """The run of median time, with the median peak memory."""
    middle = sorted(runs, key=lambda one: one.seconds)[len(runs) // 2]
    peak = statistics.median(one.peak_bytes for one in runs)
    return Run(middle.seconds, peak, middle.exit_code, middle.output, middle.finished)


def interleave(commands: Mapping[Key, Command], rounds: int,
               pick: Callable[[list[Run]], Run] = median) -> dict[Key, Run]:
    """Each round runs every command once. One that meets its limit in the first round is not run again."""
    runs: dict[Key, list[Run]] = {key: [] for key in commands}
    order = list(commands.items())
    shuffler = random.Random(1)
    for _ in range(rounds):
        # A run is quicker on the memory that the one before has just freed, so none keeps its predecessor.
        shuffler.shuffle(order)
        for key, command in order:
            if not runs[key] or runs[key][0].finished:
                runs[key].append(run(command))
    return {key: pick(done) for key, done in runs.items()}
