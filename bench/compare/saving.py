"""The sections on large results: from the model's file to the saved automaton, and with too little memory."""
from __future__ import annotations

import filecmp
import json
import re

from programs import Programs
from report import Report, mebibytes, milliseconds, number
from scaling import UNBOUNDED, median_projection, seconds
from timing import Command, Failure, interleave, run


def saving(programs: Programs) -> Report:
    report = Report()
    rows = []
    for model in (programs.flags, programs.hanoi):
        path = programs.scratch / "out.stcsp"
        solve = programs.solve(model, "--threads", "1", "-o", str(path))
        found = re.search(r"(\d+) edges", run(solve).output)
        if not found:
            raise Failure(f"{model} did not finish")
        info = Command((programs.path("stcsp-query"), "info", str(path), "--threads", "1"))
        runs = interleave({"floor": programs.floor(model), "solve": solve, "info": info}, programs.rounds)
        floor, ours, reading = runs["floor"], runs["solve"], runs["info"]
        edges = int(found[1])
        edge_bytes = path.stat().st_size / edges
        report.target(f"`{model}`, saved: time against the floor's", ours.seconds / floor.seconds, "≤", 2, "×", ours)
        report.target(f"`{model}`, saved: memory against the floor's", ours.peak_bytes / floor.peak_bytes,
                      "≤", 1.25, "×", ours)
        report.target(f"`{model}`: bytes an edge in the file", edge_bytes, "≤", 4, "")
        report.target(f"`{model}`: time of `info` against the floor's", reading.seconds / floor.seconds,
                      "<", 1, "×", reading)
        rows.append([f"`{model}`", number(edges), milliseconds(ours), mebibytes(ours), milliseconds(floor),
                     mebibytes(floor), number(edge_bytes), milliseconds(reading)])
    report.table(["Model", "Edges", "Solved and saved, ms", "MiB", "Hand-written search, no file, ms", "MiB",
                  "Bytes an edge in the file", "Read and checked, ms"], rows)
    report.headline = report.blocks[0]
    return report


def scarce(programs: Programs) -> Report:
    """One round, since each run is long."""
    model = programs.size("flags 24", "flags 8")
    files = {limit: programs.scratch / f"{limit}.stcsp" for limit in ("none", "1G")}
    runs = interleave({limit: programs.solve(model, "-o", str(path), *(("--memory-limit", limit) * (limit != "none")),
                                             limit=120) for limit, path in files.items()}, 1)
    if all(done.finished for done in runs.values()) and not filecmp.cmp(files["none"], files["1G"], shallow=False):
        raise Failure(f"the file of {model} depends on the memory limit")
    report = Report()
    report.target(f"`{model}`, saved: time within 1 GiB against that with no limit",
                  runs["1G"].seconds / runs["none"].seconds, "≤", 4, "×", *runs.values())
    report.table(["Model", "Memory limit", "Solved and saved, ms", "Peak memory, MiB"],
                 [[f"`{model}`", limit, milliseconds(done), mebibytes(done)] for limit, done in runs.items()])
    return report


def saved_projection(programs: Programs) -> Report:
    """The simulated machine writes a real file. It is charged processor time, so the wait for the disk is left out."""
    model = programs.size("flags 24", "flags 8")
    words = (programs.path("bench-span"), str(programs.generated(*model.split())))
    runs = interleave({cores: Command((*words, str(cores), "-o", str(programs.scratch / "span.stcsp")), 120)
                       for cores in (1, 32, UNBOUNDED)}, min(programs.rounds, 3), median_projection)
    times = {cores: seconds(done, "simulated") for cores, done in runs.items()}
    if len({json.loads(done.output)["states"] for done in runs.values()}) > 1:
        raise Failure(f"the size of {model} depends on the number of cores")
    work, span = min(seconds(done, "work") for done in runs.values()), min(times.values())
    bound = work / (span + (work - span) / 32)
    report = Report()
    report.target(f"`{model}`, saved: projected speed-up on 32 cores", work / times[32], "≥", 24, "×")
    report.table(["Model", "Work, ms", "Span, ms", "Projection for 32 cores, simulated", "By Brent's bound"],
                 [[f"`{model}`, with its file written", number(1000 * work), number(1000 * span),
                   number(work / times[32]) + "×", number(bound) + "×"]])
    return report
