"""The sections on long models, wide ranges, the quick questions and the limits."""
from __future__ import annotations

from dataclasses import replace

from programs import ROOT, Programs
from report import Report, mebibytes, milliseconds
from timing import interleave, run

# Maps of the MovingAI benchmarks, each with a start and a goal.
MAPS = {"arena.map": "46 47 3 1", "den520d.map": "245 1 6 214", "Berlin_1_256.map": "255 255 0 0"}


def large(programs: Programs) -> Report:
    small, middle, huge = (f"grid {side} 0.8 1" for side in programs.size((100, 316, 1000), (4, 8, 12)))
    commands = {model: programs.solve(model, exit_codes=(0, 1)) for model in (small, middle)}
    if programs.maps:
        commands |= {f"map {name} {ends}": programs.solve(programs.generated("map", str(programs.maps / name),
                                                                             *ends.split()))
                     for name, ends in MAPS.items()}
    unit, runs = programs.beside_floor(commands)
    report = Report()
    for model in list(commands)[1:]:
        report.target(f"`{model}`", runs[model].seconds / unit, "<", 1, " F", runs[model])
    report.target(f"`{middle}` against `{small}`", runs[middle].seconds / runs[small].seconds, "≤", 15, "×",
                  runs[middle], runs[small])
    runs[huge] = run(programs.solve(huge, limit=60, exit_codes=(0, 1)))
    report.target(f"`{huge}`: peak memory", runs[huge].peak_bytes / 2**30, "≤", 4, " GiB", runs[huge])
    report.table(["Model", "Time, ms"], [[f"`{model}`", milliseconds(done)] for model, done in runs.items()])
    return report


def wide(programs: Programs) -> Report:
    river = (ROOT / "examples/river.csp").read_text(encoding="utf-8")
    models = {
        "`examples/river.csp` with 40 free Booleans":
            river + "".join(f"\nvar free{index} : [0, 1];" for index in range(40)),
        "`x > 5; 1 until x gt 999;` over [0, 1000000000]": "var x : [0, 1000000000]; x > 5; 1 until x gt 999;",
        "`a <= b @ 50;` over [0, 9]": "var a : [0, 9]; var b : [0, 9]; a <= b @ 50;",
        "`first x == 0; next x == (x + 1) % 100001;`":
            "var x : [0, 100000]; first x == 0; next x == (x + 1) % 100001;",
    }
    unit, runs = programs.beside_floor({name: programs.solve(programs.written(f"wide{index}", text), limit=5)
                                        for index, (name, text) in enumerate(models.items())})
    report = Report()
    for name, done in runs.items():
        report.target(name, done.seconds / unit, "<", 0.1, " F", done)
    report.table(["Model", "Time, ms", "Answer"],
                 [[name, milliseconds(done), done.output.strip()] for name, done in runs.items()])
    return report


def questions(programs: Programs) -> Report:
    models = programs.size(("flags 18", "hanoi 12"), ("flags 6", "hanoi 4"))
    floor, exists = f"bench-floor {models[0]}", "flags 40 --exists"
    commands = {floor: programs.floor(models[0]), exists: programs.solve("flags 40", "--exists", limit=5)}
    for model in models:
        commands |= {model: programs.solve(model), f"{model} --minimize": programs.solve(model, "--minimize")}
    runs = interleave(commands, programs.rounds)
    report = Report()
    for model in models:
        plain, minimal = runs[model], runs[f"{model} --minimize"]
        report.target(f"`{model}`: time that `--minimize` adds, against solving", minimal.seconds / plain.seconds - 1,
                      "≤", 2, "×", plain, minimal)
    report.target(f"`{exists}` against `{floor}`", runs[exists].seconds / runs[floor].seconds, "<", 1, "×",
                  runs[exists])
    report.table(["Run", "Time, ms"], [[f"`{name}`", milliseconds(done)] for name, done in runs.items()])
    return report


def limits(programs: Programs) -> Report:
    memory, seconds, space = programs.size(("1G", "2", 1048576), ("64M", "0.1", 262144))
    by_memory, by_time, by_shell = f"--memory-limit {memory}", f"--time-limit {seconds}", f"ulimit -v {space}"
    commands = {option: programs.solve("flags 26", *option.split(), exit_codes=None) for option in (by_memory, by_time)}
    plain = programs.solve("flags 26", exit_codes=None)
    commands[by_shell] = replace(plain, words=("sh", "-c", f'{by_shell} && exec "$@"', "sh", *plain.words))
    runs = interleave(commands, min(programs.rounds, 3))
    report = Report()
    report.target(f"`flags 26 {by_memory}`: peak memory", runs[by_memory].peak_bytes / 2**30, "<", 1.15, " GiB",
                  runs[by_memory])
    report.target(f"`flags 26 {by_time}`: time", runs[by_time].seconds, "≤", 2.5, " s", runs[by_time])
    report.target("Of the three limits, those that end in exit code 3",
                  sum(done.exit_code == 3 for done in runs.values()), "=", 3, "")
    report.table(["Limit", "Exit code", "Time, ms", "Peak memory, MiB"],
                 [[f"`{name}`", str(done.exit_code), milliseconds(done), mebibytes(done)]
                  for name, done in runs.items()])
    return report
