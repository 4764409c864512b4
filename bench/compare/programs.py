"""The command lines of the solver and its peers."""
from __future__ import annotations

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Mapping, Optional, TypeVar

from timing import Command, Failure, Run, interleave, run

ROOT = Path(__file__).resolve().parents[2]
T = TypeVar("T")


@dataclass
class Programs:
    build: Path
    scratch: Path
    rounds: int = 5
    small: bool = False
    maps: Optional[Path] = None
    floor_program: Optional[Path] = None
    nets: Optional[Path] = None

    def size(self, full: T, small: T) -> T:
        return small if self.small else full

    @property
    def flags(self) -> str:
        return self.size("flags 20", "flags 8")

    @property
    def hanoi(self) -> str:
        return self.size("hanoi 13", "hanoi 5")

    def path(self, program: str) -> str:
        return str(self.build / "bin" / program)

    def generated(self, *words: str) -> Path:
        path = self.scratch / (re.sub(r"\W", "_", " ".join(Path(word).name for word in words)) + ".csp")
        if not path.exists():
            with path.open("wb") as file:
                subprocess.run([self.path("stcsp-gen"), *words], stdout=file, check=True)
        return path

    def written(self, name: str, text: str) -> Path:
        path = self.scratch / f"{name}.csp"
        path.write_text(text, encoding="utf-8")
        return path

    def solve(self, model: str | Path, *options: str, limit: float = 20,
              exit_codes: Optional[tuple[int, ...]] = (0,)) -> Command:
        """A model is a file, or the arguments of stcsp-gen."""
        path = self.generated(*model.split()) if isinstance(model, str) else model
        return Command((self.path("stcsp-solve"), str(path), *options), limit, exit_codes)

    def floor(self, model: str) -> Command:
        return Command((str(self.floor_program or self.path("bench-floor")), *model.split()))

    def beside_floor(self, commands: Mapping[str, Command]) -> tuple[float, dict[str, Run]]:
        """The unit F, measured in the same rounds as the commands, and their runs."""
        runs = interleave({"F": self.floor(self.flags), **commands}, self.rounds)
        return runs.pop("F").seconds, runs

    def gecode(self, horizon: str, last: int, model: str, limit: float) -> dict[str, Command]:
        """The command under the key `HORIZON MODEL`, or nothing if Gecode was not built."""
        words = (self.path("bench-gecode"), horizon, str(last), *model.split())
        return {f"{horizon} {model}": Command(words, limit, (0, 1))} if Path(words[0]).exists() else {}

    def spin(self, model: str) -> dict[str, Command]:
        """The verifiers for `flags N` or `hanoi N`."""
        family, size = model.split()
        states = 2 ** int(size) + 1 if family == "flags" else 2 * 3 ** int(size)
        return self.verifiers(model, (f"-DN={size}", str(ROOT / "bench/spin" / f"{family}.pml")), states,
                              100 if family == "flags" else states)

    def verifiers(self, model: str, source: tuple[str, ...], states: int, depth: int,
                  *flags: str) -> dict[str, Command]:
        """SPIN's verifier in both of its search orders, or nothing if SPIN is not installed."""
        if not shutil.which("spin"):
            return {}
        subprocess.run(["spin", "-a", *source], cwd=self.scratch, check=True)
        # The table and the stack are sized beforehand, so that neither has to grow.
        sizes = (f"-w{states.bit_length()}", f"-m{depth}")
        commands = {}
        for order, options in (("depth first", ()), ("breadth first", ("-DBFS",))):
            verifier = str(self.scratch / f"pan {model} {order}")
            run(Command(("cc", "-O0" if self.small else "-O2", "-w", "-DSAFETY", "-DNOREDUCE", "-DNOFAIR", "-DNOCOMP",
                         "-DNOBOUNDCHECK", *options, str(self.scratch / "pan.c"), "-o", verifier), limit=120))
            commands[f"SPIN, {order}"] = Command((verifier, "-n", *flags, *sizes))
        return commands


def count_in(done: Run, noun: str) -> int:
    """The number that a program printed before a word such as `states`."""
    found = re.search(rf"(\d+) {noun}", done.output)
    if not found:
        raise Failure(f"no count of {noun} in: {done.output[-400:]}")
    return int(found[1])
