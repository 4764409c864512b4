"""The section on the dominance stores, for docs/stores.md."""
from __future__ import annotations

import json
import struct
from dataclasses import dataclass
from pathlib import Path

from programs import Programs
from report import Report, milliseconds, number
from timing import Command, Failure, interleave, run

EXACT = ("direct", "lock-free", "compact", "striped", "tree", "tbb")
# One model of each family that takes long enough to time, and a small one.
FAMILIES = (
    ("flags 18", "flags 6"),
    ("hanoi 12", "hanoi 4"),
    ("river 20000 12", "river 20 5"),
    ("grid 100 0.8 1", "grid 10 0.9 1"),
    ("invaders 6 6 any", "invaders 2 2 any"),
    ("juggling 6 12", "juggling 3 5"),
    ("tiles 3 3", "tiles 2 2"),
    ("jugs 1 101,157,211", "jugs 4 3,5"),
    ("lights 4 4", "lights 2 2"),
    ("knight 300", "knight 8"),
    ("mutex 5", "mutex 2"),
    ("philosophers 13", "philosophers 3"),
)
# Eight counters that each fill a word, so a key has 64 bytes.
WIDE = """const PLACES = {places};
const STEP = 5000000000 / PLACES;
var turn : [0, 7];
{counters}"""
COUNTER = """var c{0} : [0, PLACES * STEP];
first c{0} == 0;
next c{0} == if turn eq {0} then (c{0} + STEP + 1) % (PLACES * (STEP + 1)) else c{0};
"""


@dataclass(frozen=True)
class Replay:
    lookups_per_second: float
    bytes_per_node: float


def replay(programs: Programs, model: Path, stores: tuple[str, ...],
           least_key_bytes: int = 8) -> tuple[int, dict[str, Replay]]:
    """The nodes of a model, and each store's figures on its keys alone."""
    profile, keys, figures = programs.path("stcsp-profile"), programs.scratch / "keys", programs.scratch / "keys.json"
    run(Command((profile, str(model), "--record", str(keys))))
    with keys.open("rb") as trace:
        key_bytes = 8 * struct.unpack("<4Q", trace.read(32))[3]
    if key_bytes < least_key_bytes:
        raise Failure(f"the keys of {model.name} have only {key_bytes} bytes")
    run(Command((profile, "--replay", str(keys), "--stores", ",".join(stores), "--threads", "1",
                 "--runs", str(min(3, programs.rounds)), "--json", str(figures)), limit=120))
    rows = json.loads(figures.read_text(encoding="utf-8"))["results"]
    return rows[0]["nodes"], {row["store"]: Replay(row["lookups_per_second"]["median"], row["bytes_per_node"]["median"])
                              for row in rows}


def replays(programs: Programs, report: Report) -> None:
    names = (*EXACT, "fingerprint")
    text = WIDE.format(places=programs.size(5, 2), counters="".join(COUNTER.format(index) for index in range(8)))
    _, narrow = replay(programs, programs.generated(*programs.flags.split()), names)
    nodes, wide = replay(programs, programs.written("wide", text), names[1:], least_key_bytes=64)

    def cells(found: dict[str, Replay], name: str) -> list[str]:
        if name not in found:
            return ["", ""]
        return [number(found[name].lookups_per_second / found["tbb"].lookups_per_second) + "×",
                number(found[name].bytes_per_node)]

    report.blocks.append(f"Replayed keys on one thread. The wide model has eight counters, keys of 64 bytes and "
                         f"{nodes:,} nodes. Lookups a second are relative to `tbb`, which makes "
                         f"{number(narrow['tbb'].lookups_per_second / 1e6)} million on `{programs.flags}`.")
    report.table(["Store", f"`{programs.flags}`: lookups", "bytes a node", "Wide: lookups", "bytes a node"],
                 [[f"`{name}`", *cells(narrow, name), *cells(wide, name)] for name in names])
    ours, baseline = narrow["lock-free"], narrow["tbb"]
    report.target(f"`{programs.flags}` replayed: lookups a second of `lock-free` against `tbb`",
                  ours.lookups_per_second / baseline.lookups_per_second, "≥", 3, "×")
    report.target(f"`{programs.flags}` replayed: memory of `tbb` against `lock-free`",
                  baseline.bytes_per_node / ours.bytes_per_node, "≥", 3, "×")
    report.target("Wide keys: memory of `lock-free` against `tree`",
                  wide["lock-free"].bytes_per_node / wide["tree"].bytes_per_node, "≥", 3, "×")


def families(programs: Programs, report: Report) -> None:
    rows = []
    worst = 0.0
    statistics = programs.scratch / "auto.json"
    for sizes in FAMILIES:
        model = programs.size(*sizes)
        run(programs.solve(model, "--threads", "1", "--stats", str(statistics)))
        runs = interleave({name: programs.solve(model, "--threads", "1", "--store", name) for name in ("auto", *EXACT)},
                          programs.rounds)
        best = min(runs[name].seconds for name in EXACT)
        worst = max(worst, runs["auto"].seconds / best)
        rows.append([f"`{model}`", f"`{json.loads(statistics.read_text(encoding='utf-8'))['store']}`",
                     milliseconds(runs["auto"]), *(f"{done.seconds / best:.2f}" for done in runs.values())])
    report.blocks.append(f"Whole runs of `stcsp-solve --threads 1`, the median of {programs.rounds} interleaved ones, "
                         "as a multiple of the time with the fastest named store. Medians of one and the same store "
                         "can differ by a tenth or more.")
    report.table(["Model", "`auto` picks", "`auto`, ms", *(f"`{name}`" for name in ("auto", *EXACT))], rows)
    report.target("Time with `auto` against the fastest exact store, on the worst family", worst, "≤", 1.1, "×")


def compact(programs: Programs) -> Report:
    model = programs.size("tiles 2 5 none", "tiles 2 3 none")
    nodes, found = replay(programs, programs.generated(*model.split()), ("lock-free", "compact"))
    report = Report()
    report.blocks.append(f"The keys of `{model}`, which has {nodes:,} nodes, replayed on one thread.")
    report.table(["Store", "Million lookups a second", "Bytes a node"],
                 [[f"`{name}`", number(figures.lookups_per_second / 1e6), number(figures.bytes_per_node)]
                  for name, figures in found.items()])
    report.target(f"`{model}`: bytes a node in `compact`", found["compact"].bytes_per_node, "≤", 8, "")
    report.target(f"`{model}` replayed: lookups a second of `compact` against `lock-free`",
                  found["compact"].lookups_per_second / found["lock-free"].lookups_per_second, "≥", 0.5, "×")
    return report


def stores(programs: Programs) -> Report:
    report = Report()
    replays(programs, report)
    families(programs, report)
    return report
