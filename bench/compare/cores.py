"""The section on what a second thread gains for each kind of question."""
from __future__ import annotations

from programs import Programs
from report import Report, milliseconds, number
from timing import Command, Failure, interleave

CUBE = """// A pocket cube with one corner held still, and quarter and half turns of three faces.
arr from : {{3,0,1,2,4,5,6},{4,1,2,0,6,5,3},{1,5,2,3,0,4,6}};
arr twist : {{0,0,0,0,0,0,0},{2,0,0,1,1,0,2},{1,2,0,0,2,1,0}};
arr start : START;
var p[7] : [0, 6]; var o[7] : [0, 2];
var face : [0, 2]; var turns : [1, 3];
forall i in 0..6 {
  let a = from[face][i]; let b = from[face][a]; let c = from[face][b];
  let src = if turns eq 1 then a else if turns eq 2 then b else c;
  first p[i] == start[i]; first o[i] == 0;
  next p[i] == p[src];
  next o[i] == (o[src] + twist[face][i] + (turns ge 2) * twist[face][a] + (turns ge 3) * twist[face][b]) % 3;
}
eventually all (i in 0..6) (p[i] eq i and o[i] eq 0);
"""
QUEENS = """const N = 14;
var q[N] : [0, N - 1];
forall i in 0..N-1 { forall j in i+1..N-1 { q[i] != q[j]; q[i] - q[j] != j - i; q[j] - q[i] != j - i; } }
"""
ARBITER = """// Each request is granted within K steps.
const N = 7;
const K = N - 1;
var req[N] : [0, 1];
var grant[N] : [0, 1];
var age[N] : [0, K];
sum (grant) <= 1;
forall i in 0..N-1 {
  age[i] == 0 fby (if (req[i] or age[i] gt 0) and not grant[i] then (age[i] + 1) else 0);
  grant[i] -> req[i] or age[i] gt 0;
}
"""
# The reductions would end these searches before a second thread could matter.
EXPLICIT = ("--engine", "explicit", "--disable", "projections,symmetry,subsumption")
PLAN, EXISTS = "`--plan` of a pocket cube", "`--exists` of that cube"


def cube_model(programs: Programs) -> str:
    return str(programs.written("cube", CUBE.replace("START", programs.size("{1,0,2,3,4,5,6}", "{3,0,1,2,4,5,6}"))))


def cores(programs: Programs) -> Report:
    solve, query = programs.path("stcsp-solve"), programs.path("stcsp-query")
    cube = cube_model(programs)
    queens, clients = programs.size(14, 6), programs.size(7, 3)
    flags, hanoi = programs.size("flags 18", "flags 6"), programs.size("hanoi 12", "hanoi 4")
    grid = programs.size("grid 316 0.8 1", "grid 10 0.9 1")

    def generated(model: str) -> str:
        return str(programs.generated(*model.split()))

    # For each question, its command and the gain that it should reach.
    questions: dict[str, tuple[tuple[str, ...], float | None]] = {
        PLAN: ((solve, cube, "--plan", *EXPLICIT), 1.6),
        EXISTS: ((solve, cube, "--exists", *EXPLICIT), None),
        f"All {queens} queens as one step": (
            (solve, str(programs.written("queens", QUEENS)), "-D", f"N={queens}"), 1.6),
        f"`control` of an arbiter with deadlines for {clients} clients": (
            (query, "control", str(programs.written("deadlines", ARBITER)), "--inputs", "req", "-D", f"N={clients}",
             *EXPLICIT), 1.6),
        f"`count --length 30` of `{flags}`": ((query, "count", generated(flags), "--length", "30"), 1.6),
        f"`equal` of `{hanoi}` and itself": ((query, "equal", generated(hanoi), generated(hanoi)), 1.4),
        f"All solutions of `{grid}`": ((solve, generated(grid)), 1.3),
    }
    runs = interleave({(name, threads): Command((*words, "--threads", str(threads), "--quiet"))
                       for name, (words, _) in questions.items() for threads in (1, 2)}, min(programs.rounds, 3))
    report = Report()
    rows = []
    for name, (_, wanted) in questions.items():
        one, two = runs[name, 1], runs[name, 2]
        if one.finished and two.finished and one.output != two.output:
            raise Failure(f"{name}: the result depends on the number of threads")
        if wanted is not None:
            report.target(f"{name}: gain of two threads", one.seconds / two.seconds, "≥", wanted, "×", one, two)
        rows.append([name, milliseconds(one), milliseconds(two), number(one.seconds / two.seconds) + "×"])
    for threads, words in ((1, "one thread"), (2, "two threads")):
        exists, plan = runs[EXISTS, threads], runs[PLAN, threads]
        report.target(f"`--exists` against `--plan` on {words}", exists.seconds / plan.seconds, "≤", 1.5, "×",
                      exists, plan)
    report.table(["Question", "1 thread, ms", "2 threads, ms", "Gain"], rows)
    return report
