"""The section on stcsp-solve-mpi, for docs/cluster.md. All ranks run on this machine."""
from __future__ import annotations

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from programs import Programs
from report import Report, milliseconds, number
from timing import Command, Failure, interleave, run

LINKS = {"shared memory": "self,vader", "loopback TCP": "self,tcp"}
SETTINGS = {"plm": "isolated", "pml": "ob1", "btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo",
            "if_base_do_not_resolve": "1"}
# Open MPI would else spend part of each launch on a search for displays and devices.
LAUNCHER = ("env", "HWLOC_COMPONENTS=-gl,-opencl,-pci,-linuxio", "mpirun", "--quiet", "--allow-run-as-root")
PROJECTED_NODES = 10**10
PROJECTED_RANKS = 64


@dataclass(frozen=True)
class Counts:
    nodes: int
    edges: int
    peak_bytes: int  # of the largest process
    all_peak_bytes: int
    sent_bytes: int
    seconds: float  # of all phases


def counts_in(path: Path) -> Counts:
    whole = json.loads(path.read_text(encoding="utf-8"))
    ranks = whole.get("ranks", [whole])
    return Counts(whole["nodes"], whole["edges"], whole["peak_bytes"], sum(rank["peak_bytes"] for rank in ranks),
                  sum(rank.get("sent_bytes", 0) for rank in ranks), sum(whole["seconds"].values()))


def job(programs: Programs, ranks: int, link: str, model: str, statistics: Path) -> Command:
    settings = [word for pair in {**SETTINGS, "btl": LINKS[link]}.items() for word in ("--mca", *pair)]
    return Command((*LAUNCHER, "--oversubscribe", *settings, "-n", str(ranks),
                    programs.path("stcsp-solve-mpi"), str(programs.generated(*model.split())), "--threads", "1",
                    "--stats", str(statistics)), limit=60)


def counted(programs: Programs, ranks: int, link: str, model: str) -> Counts:
    path = programs.scratch / "job.json"
    if not run(job(programs, ranks, link, model, path)).finished:
        raise Failure(f"{model} did not finish on {ranks} ranks")
    return counts_in(path)


def against_one_process(programs: Programs, report: Report) -> None:
    model = programs.size("flags 22", "flags 8")
    path = programs.scratch / "alone.json"
    unused = programs.scratch / "unused.json"
    runs = interleave({"alone": programs.solve(model, "--threads", "1", "--stats", str(path)),
                       **{link: job(programs, 2, link, model, unused) for link in LINKS},
                       **{f"empty {link}": job(programs, 2, link, "flags 1", unused) for link in LINKS}},
                      programs.rounds)
    alone = counts_in(path)
    rows = [["`stcsp-solve --threads 1`", milliseconds(runs["alone"]), "", number(alone.peak_bytes / 2**20)]]
    for link in LINKS:
        four = counted(programs, 4, link, model)
        if (four.nodes, four.edges) != (alone.nodes, alone.edges):
            raise Failure(f"4 ranks found {four.nodes} nodes in {model}, and one process {alone.nodes}")
        rows.append([f"Ranks over {link}", milliseconds(runs[link]), milliseconds(runs[f"empty {link}"]),
                     number(four.peak_bytes / 2**20)])
        report.target(f"`{model}`, {link}: the largest of 4 ranks against one process, in peak memory",
                      100 * four.peak_bytes / alone.peak_bytes, "≤", 40, "%")
        report.target(f"`{model}`, {link}: speed of 2 ranks against one thread, launch included",
                      runs["alone"].seconds / runs[link].seconds, "≥", 1.3, "×", runs["alone"], runs[link])
    report.blocks.append(f"`{model}` with no output file and one thread a rank. Times are of the whole job, the median "
                         f"of {programs.rounds} interleaved runs. The launch is the time of the same job on `flags 1`.")
    report.table(["Program", "Time (2 ranks), ms", "Of which launch, ms", "Peak memory (largest of 4 ranks), MiB"],
                 rows)


def costs(programs: Programs, report: Report) -> None:
    link, ranks = "shared memory", 4
    empty = counted(programs, ranks, link, "flags 1")
    measured = []
    projected = []
    for sizes in (("flags 24", "flags 8"), ("hanoi 14", "hanoi 4"), ("philosophers 14", "philosophers 3")):
        model = programs.size(*sizes)
        found = counted(programs, ranks, link, model)
        node_bytes = max(0, found.all_peak_bytes - empty.all_peak_bytes) / found.nodes
        measured.append([f"`{model}`", number(found.nodes), number(found.edges / found.nodes), number(node_bytes),
                         number(found.sent_bytes / found.edges)])
        # Among more ranks a larger share of the children goes to another one.
        crossing = (1 - 1 / PROJECTED_RANKS) / (1 - 1 / ranks)
        sent_bytes = found.sent_bytes / found.nodes * crossing * PROJECTED_NODES
        projected.append([f"`{model}`", number(node_bytes * PROJECTED_NODES / 2**30),
                          number(node_bytes * PROJECTED_NODES / PROJECTED_RANKS / 2**30),
                          number(sent_bytes / PROJECTED_RANKS / 2**30)])
    report.blocks.append(f"Costs on {ranks} ranks. Memory is the sum of their peaks, less that of a job with no work. "
                         "The wire counts the search and the pruning, without the headers of MPI.")
    report.table(["Model", "Nodes", "Edges a node", "Bytes a node in memory", "Bytes an edge on the wire"], measured)
    report.blocks.append(f"A **projection**, not a measurement: 10^10 nodes on {PROJECTED_RANKS} ranks, at the costs "
                         "and edges a node above.")
    report.table(["Costs of", "Memory in all, GiB", "Memory a rank, GiB", "Sent by a rank, GiB"], projected)


def cluster(programs: Programs) -> Report:
    if not shutil.which("mpirun") or not Path(programs.path("stcsp-solve-mpi")).exists():
        raise Failure("this needs Open MPI, and stcsp-solve-mpi built with it")
    report = Report()
    against_one_process(programs, report)
    costs(programs, report)
    return report
