"""The sections on large results: from the model's file to the saved automaton, and with too little memory."""
from __future__ import annotations

import json
import re

from programs import Programs, count_in
from report import Report, mebibytes, milliseconds, number
from scaling import UNBOUNDED, median_projection, seconds
from timing import Command, Failure, interleave, run

DISCARDED = ("--format", "stcsp", "-o", "/dev/null")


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
    base = programs.size("hanoi 16 none", "hanoi 5 none")
    flags = programs.size("flags 24", "flags 8")
    # Each run, and the one that it is compared with.
    cases = {(base, "none"): base, (base, "700M"): base, (programs.size("hanoi 17 none", "hanoi 6 none"), "8G"): base,
             (flags, "none"): flags, (flags, "1G"): flags}
    runs = interleave({(model, limit): programs.solve(model, *DISCARDED, *("--memory-limit", limit) * (limit != "none"),
                                                      limit=300) for model, limit in cases}, 1)
    report = Report()
    rows = []
    for (model, limit), other in cases.items():
        done, free = runs[model, limit], runs[other, "none"]
        if limit != "none":
            report.target(f"`{model}` within {limit}: time against `{other}` with no limit",
                          done.seconds / free.seconds, "≤", 4, "×", done, free)
        rows.append([f"`{model}`", number(count_in(done, "state")) if done.finished else "", limit, milliseconds(done),
                     mebibytes(done)])
    report.table(["Model", "States", "Memory limit", "Time, ms", "Peak memory, MiB"], rows)
    return report


def checkpoints(programs: Programs) -> Report:
    model, path = programs.size("flags 22", "flags 8"), programs.scratch / "search.ckpt"
    every = programs.solve(model, *DISCARDED, "--checkpoint", str(path), "--checkpoint-every", "2")
    runs = interleave({"none": programs.solve(model, *DISCARDED), "every": every}, programs.rounds)
    megabytes = path.stat().st_size / 1e6
    report = Report()
    report.target(f"`{model}`: size of its checkpoint", megabytes, "≤", 250, " MB")
    report.target(f"`{model}`: time with a checkpoint every 2 s against none",
                  runs["every"].seconds / runs["none"].seconds, "≤", 1.3, "×", *runs.values())
    report.table(["Model", "With no checkpoint, ms", "With one every 2 s, ms", "The last checkpoint, MB"],
                 [[f"`{model}`", milliseconds(runs["none"]), milliseconds(runs["every"]), number(megabytes)]])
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
