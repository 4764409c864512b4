"""Run clang-tidy on the given sources, through the unity units that hold them.

Most of clang-tidy's time goes into system headers. A unity unit reads them once for a whole folder, and the plug-in in
own_code_only.cpp keeps the checks out of them.
"""
import argparse
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# A unity unit includes .cpp files on purpose.
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "--checks=-bugprone-suspicious-include"]


def sources_in(unit: Path) -> set[Path]:
    included = re.findall(r'^#include "(/.*\.cpp)"', unit.read_text(encoding="utf-8"), re.MULTILINE)
    return {unit, *(Path(name).resolve() for name in included)}


def llvm_headers() -> list[str]:
    return ["-isystem", subprocess.check_output(["llvm-config", "--includedir"], text=True).strip()]


def build_plugin(build: Path) -> Path:
    source = ROOT / ".ci/own_code_only.cpp"
    plugin = build.resolve() / "own_code_only.so"
    if not plugin.exists() or plugin.stat().st_mtime < source.stat().st_mtime:
        flags = ["-std=c++17", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", *llvm_headers()]
        subprocess.run(["clang++", *flags, source, "-o", plugin], check=True)
    return plugin


def commands(build: Path, sources: set[Path]) -> list[list[str]]:
    """One command for each unit, longest first, and one for each source that the build leaves out."""
    database = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    units = {Path(entry["file"]).resolve() for entry in database}
    contents = {unit: sources_in(unit) & sources for unit in units if unit.exists()}
    by_size = sorted(contents, key=lambda unit: -sum(source.stat().st_size for source in contents[unit]))
    outside = sorted(sources.difference(*contents.values()))
    load = f"--load={build_plugin(build)}"
    flags = ["-std=c++20", f"-I{ROOT / 'libstcsp/include'}", *llvm_headers()]
    return [[*TIDY, str(unit), load, "-p", str(build)] for unit in by_size if contents[unit]] + [
        [*TIDY, str(source), load, "--", *flags] for source in outside
    ]


def passes(command: list[str]) -> bool:
    start = time.monotonic()
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    findings = run.stdout + run.stderr if run.returncode != 0 else ""
    print(f"{time.monotonic() - start:4.0f} s  {command[len(TIDY)]}\n{findings}", end="", flush=True)
    return run.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("build", type=Path, help="a build folder with compile_commands.json")
    parser.add_argument("sources", type=Path, nargs="+")
    arguments = parser.parse_args()
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = list(pool.map(passes, commands(arguments.build, {path.resolve() for path in arguments.sources})))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
