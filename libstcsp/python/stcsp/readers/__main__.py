"""Prints the model of a planning task (.sas), a circuit (.aag, .aig) or a Petri net (.pnml)."""
from __future__ import annotations

import argparse
import os
import sys
from typing import Sequence

from ..errors import InputError, Stopped
from . import Translation, read_aiger, read_pnml, read_sas

_FORMATS = {".sas": "sas", ".aag": "aiger", ".aig": "aiger", ".pnml": "pnml"}


def _marking(text: str) -> dict[str, int]:
    return {place: int(tokens) for place, _, tokens in (part.rpartition("=") for part in text.split(","))}


def _read(given: argparse.Namespace) -> Translation:
    kind = given.format or _FORMATS.get(os.path.splitext(given.file.lower().removesuffix(".gz"))[1])
    if kind is None:
        raise InputError(f"the extension of '{given.file}' names no format; add --format")
    if kind != "pnml":
        return read_sas(given.file) if kind == "sas" else read_aiger(given.file)
    if given.most_tokens is None:
        raise InputError("a net needs --most-tokens N, the most that a place can hold")
    return read_pnml(given.file, given.most_tokens, given.goal)


def _print_plan(translation: Translation, time_limit: float | None) -> int:
    plan = translation.model.plan(time_limit=time_limit, progress=sys.stderr.isatty())
    if plan is None:
        print("unsatisfiable")
        return 1
    if not translation.moves:
        print(plan)
        return 0
    actions = translation.actions(plan)
    cost = len(actions) if plan.cost is None else plan.cost
    print(*(f"({action})" for action in actions), f"; cost = {cost}", sep="\n")
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit codes are those of stcsp-solve."""
    parser = argparse.ArgumentParser(prog="stcsp-translate", description=__doc__)
    parser.add_argument("file", help="the file, which may be compressed by gzip")
    parser.add_argument("--format", choices=sorted(set(_FORMATS.values())), help="in place of the file's extension")
    parser.add_argument("--most-tokens", type=int, metavar="N", help="for a net: the most tokens in a place")
    parser.add_argument("--goal", type=_marking, metavar="PLACE=N,...", help="for a net: a marking to reach")
    parser.add_argument("--plan", action="store_true", help="print the best plan instead, by the file's own names")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for --plan")
    given = parser.parse_args(arguments)
    try:
        translation = _read(given)
        if given.plan:
            return _print_plan(translation, given.time_limit)
        print(translation.text, end="", flush=True)
    except (InputError, Stopped) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 3
    except BrokenPipeError:
        sys.stdout = open(os.devnull, "w")
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
