"""Times the solver and its peers, prints each figure beside its target, and rewrites the figures in the docs.

A page shows a section where it has a part from `<!-- SECTION -->` to `<!-- end -->`.
"""
from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

import bounds
import cores
import engines
import extremes
import forms
import logs
import nets
import paper
import plots
import ranks
import rates
import recurring
import reuse
import saving
import scaling
import spellings
import strategies
import structured
import workbench
from programs import ROOT, Programs
from report import Report, with_part
from timing import Failure

SECTIONS: dict[str, Callable[[Programs], Report]] = {section.__name__: section for section in (
    saving.saving, saving.scarce, saving.checkpoints, saving.saved_projection,
    rates.floors, scaling.projection, rates.shapes, nets.nets, paper.river, paper.deadlines, paper.grids,
    extremes.large, extremes.wide, extremes.questions, extremes.limits, structured.structured, recurring.games,
    forms.forms,
    cores.cores, workbench.compact, logs.logs,
    spellings.spellings, engines.engines, engines.proofs, scaling.plan_projection, engines.diagrams,
    bounds.bounds, bounds.overhead, bounds.tours, strategies.strategies, reuse.reuse,
    workbench.stores, ranks.cluster)}
# These have a page of their own, and run only when they are named.
OWN_PAGES = ("stores", "cluster")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__,
                                     epilog="The exit code is 1 if a target is missed, and 2 if a run goes wrong.")
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"{', '.join(SECTIONS)}; by default all but the last two")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="FOLDER", help="the build to measure")
    parser.add_argument("--maps", type=Path, metavar="FOLDER", help=f"holds {', '.join(extremes.MAPS)}")
    parser.add_argument("--nets", type=Path, metavar="FOLDER", help="holds more models for `nets`, as *.csp")
    parser.add_argument("--floor", type=Path, metavar="PROGRAM", help="another program in place of bench-floor")
    parser.add_argument("--rounds", type=int, default=Programs.rounds, metavar="N",
                        help="the runs behind each median; %(default)s by default")
    parser.add_argument("--dry", action="store_true", help="print the tables, and leave the pages alone")
    parser.add_argument("--small", action="store_true",
                        help="check the comparison itself on tiny models, with a copy of the docs, and judge no target")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section '{unknown[0]}'; choose from {', '.join(SECTIONS)}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    needed = [arguments.build / "bin" / name for name in ("stcsp-solve", "stcsp-gen", "bench-floor")]
    needed += [arguments.maps / name for name in extremes.MAPS if arguments.maps]
    if missing := [path for path in (*needed, arguments.floor) if path and not path.is_file()]:
        parser.error(f"there is no file '{missing[0]}'")
    if arguments.nets and not arguments.nets.is_dir():
        parser.error(f"there is no folder '{arguments.nets}'")
    return arguments


def hardware() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    return f"{len(os.sched_getaffinity(0))} cores" + (f" of {model[1]}" if model else "")


def compiler(build: Path) -> str:
    cache = (build / "CMakeCache.txt").read_text(encoding="utf-8")
    settings = dict(re.findall(r"^(\w+):\w+=(.*)$", cache, re.MULTILINE))
    version = subprocess.check_output([settings["CMAKE_CXX_COMPILER"], "--version"], text=True)
    flags = " ".join(settings.get(f"CMAKE_CXX_FLAGS{kind}", "")
                     for kind in ("", "_" + settings["CMAKE_BUILD_TYPE"].upper()))
    return f"{'Clang' if 'clang' in version else 'GCC'} {version.splitlines()[0].split()[-1]}, `{flags.strip()}`"


def measure(name: str, programs: Programs) -> Report:
    start = time.monotonic()
    report = SECTIONS[name](programs)
    print(f"{name} ({time.monotonic() - start:.0f} s)", *report.blocks, sep="\n\n", end="\n\n")
    for target in [] if programs.small else report.targets:
        print(f"  {target.line()}")
    return report


def publish(name: str, report: Report, programs: Programs, root: Path) -> None:
    rounds = "" if programs.rounds == Programs.rounds else f" --rounds {programs.rounds}"
    footer = f"Measured with `./dev bench {name}{rounds}` on {hardware()}; {compiler(programs.build)}."
    for page in (root / "README.md", *(root / "docs").glob("*.md")):
        old = page.read_text(encoding="utf-8")
        new = with_part(old, name, "\n\n".join([*report.blocks, footer]))
        for plot in report.plots if new != old else []:
            plots.draw(plot, page.parent / "plots")
        new = with_part(new, f"{name} headline", report.headline)
        if new != old:
            page.write_text(new, encoding="utf-8")


def main() -> int:
    arguments = read_arguments()
    exit_code = 0
    with tempfile.TemporaryDirectory(prefix="stcsp-bench-") as scratch:
        programs = Programs(arguments.build.resolve(), Path(scratch), 1 if arguments.small else arguments.rounds,
                            arguments.small, arguments.maps, arguments.floor and arguments.floor.resolve(),
                            arguments.nets and arguments.nets.resolve())
        root = programs.scratch if arguments.small else ROOT
        if arguments.small:
            shutil.copytree(ROOT / "docs", root / "docs")
            shutil.copy(ROOT / "README.md", root)
        for name in arguments.sections or [name for name in SECTIONS if name not in OWN_PAGES]:
            try:
                report = measure(name, programs)
                if not arguments.dry:
                    publish(name, report, programs, root)
                if not arguments.small and not all(target.met for target in report.targets):
                    exit_code = max(exit_code, 1)
            except (Failure, OSError, subprocess.CalledProcessError) as error:
                print(f"{name}: error: {error}", file=sys.stderr)
                exit_code = 2
            sys.stdout.flush()
    return exit_code


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
