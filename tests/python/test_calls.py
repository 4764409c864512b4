"""What all long calls share: limits, progress, callbacks, threads and Ctrl-C."""
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest

import stcsp

FLAGS = """const N = 40; var to : [0, N - 1]; var seen[N] : bool;
forall i in 0..N-1 { first seen[i] == 0; next seen[i] == seen[i] or to eq i; }"""


class Mine(Exception):
    pass


def fail(*_: object) -> int:
    raise Mine


def test_a_limit_raises_stopped_and_a_bad_option_is_refused() -> None:
    with pytest.raises(stcsp.Stopped) as stop:
        stcsp.parse(FLAGS).solve(time_limit=0.05)
    assert stop.value.reason == "time" and "nodes" in stop.value.statistics
    bad: dict[str, Any]
    for bad in ({"timelimit": 1}, {"threads": "two"}, {"progress": 1}):
        with pytest.raises(TypeError):
            stcsp.Model().solve(**bad)


def test_what_a_callback_raises_reaches_the_caller() -> None:
    model = stcsp.parse(FLAGS, N=8)
    with pytest.raises(Mine):
        model.solve(progress=fail)
    model += stcsp.function([model["to"]], (0, 9), fail) > 0
    with pytest.raises(Mine):
        model.solve(threads=2)


def test_the_progress_bar_is_drawn_and_erased(capsys: pytest.CaptureFixture[str]) -> None:
    stcsp.parse(FLAGS, N=4).solve(progress=True)
    shown = capsys.readouterr().err
    assert " nodes, " in shown and shown.endswith(" \r")


def test_ctrl_c_ends_a_call_and_other_threads_run_meanwhile() -> None:
    """The signal comes from a Python thread, which needs the GIL, long after the search has begun."""
    model = stcsp.parse(FLAGS)
    main = threading.get_ident()
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    started = time.monotonic()
    threading.Timer(0.3, signal.pthread_kill, (main, signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        model.solve(time_limit=60, memory_limit=4 << 30)
    signal.signal(signal.SIGINT, earlier)
    assert time.monotonic() - started < 59, "the call went on to its limit"
    assert stcsp.parse(FLAGS, N=3).solve().count(2) == 9


def test_threads_share_a_solver_whose_model_calls_python() -> None:
    model = stcsp.parse("var x : [0, 50]; first x == 0; eventually x eq 50;")
    model += stcsp.predicate([model["x"], stcsp.next(model["x"])], lambda a, b: abs(a - b) <= 1)
    solver = model.compile()
    with ThreadPoolExecutor(4) as pool:
        plans = pool.map(lambda wait: solver.plan(after=[0] * wait), range(1, 13))
    assert [plan and plan.goal_time for plan in plans] == list(range(50, 62))


def test_pandas_is_optional_and_a_model_with_a_function_ends_quietly() -> None:
    program = """import sys; sys.modules["pandas"] = None
import stcsp
model = stcsp.Model(); model += stcsp.predicate([model.var("x", 0, 3)], lambda x: x == 2)
print(model.check({"x": [2]}).verdict, model.plan()["x"][0])"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "prefix 2\n", "")
