"""Each question, on a model whose answer is known."""
import pickle
from pathlib import Path
from typing import Any, TypeVar

import numpy
import pandas
import pytest

import stcsp

T = TypeVar("T")
WALK = "var x : [0, 9]; first x == 0; abs (next x - x) == 1; eventually x eq 4;"
ROOM = """enum Mode {OFF, ON}; var mode : Mode; var temp : [15.0, 30.0]; var hot : bool;
abs (next temp - temp) <= 0.5;
hot == temp gt 20;"""


def some(answer: T | None) -> T:
    assert answer is not None
    return answer


def test_a_plan_has_arrays_names_and_decimals() -> None:
    plan = some(stcsp.parse("""enum E {A, B}; var e : E; var p[2][1] : [0, 3]; var t : [0.0, 0.2]; p[0][0] == 1;
        p[1][0] == 3; first t == 0; next t == min (t + 0.1, 0.2);
        e == t gt 0; eventually t eq 0.2; minimize t;""").plan())
    assert (plan.goal_time, plan.cost, plan.loop_start) == (2, 0.1, 2)
    assert plan["t"].tolist() == [0, 0.1, 0.2] and plan["p"].shape == (3, 2, 1)
    assert plan.to_pandas()["e"].tolist() == ["A", "B", "B"]
    assert (plan.at(99)["e"], plan.at(99)["p"].tolist()) == ("B", [[1], [3]])
    assert str(plan).splitlines()[-1].split() == ["2", "B", "1", "3", "0.2", "1"]
    assert len(plan.unroll(7)) == 7


def test_an_automaton_counts_samples_saves_and_pickles(tmp_path: Path) -> None:
    automaton = stcsp.parse("var d : [0, 9];").solve()
    assert automaton.count(5000) == 10**5000
    walk = stcsp.parse(WALK).solve()
    walk.save(tmp_path / "walk.stcsp")
    assert stcsp.load_automaton(tmp_path / "walk.stcsp") == pickle.loads(pickle.dumps(walk)) == walk != automaton
    assert all(walk.check(rows) for rows in walk.sample(9, 20, seed=3))
    assert walk.edges(some(walk.initial))[0].values == {"x": (0, 0)} and walk.after(some(walk.initial), x=1) is None
    assert walk.values_taken() == {"x": [(0, 9)]}
    assert walk.count_values("x") == stcsp.parse(WALK).count_values("x") == 10
    assert "regular" in walk.to_text("mzn", length=3) and stcsp.parse(WALK).to_aiger().startswith(b"aig")
    assert not stcsp.parse("var x : bool; x > 1;").solve()


def test_pictures_show_the_chosen_variables_and_mark_times() -> None:
    model = stcsp.parse(WALK + "var parity : bool; parity == x % 2;")
    plan = some(model.plan())
    for drawn in (plan, model.solve()):
        assert "parity" in drawn.to_svg() and "parity" not in drawn.to_svg("x")
    assert "goal" in plan.to_svg() and "violation" not in plan.to_svg()
    assert "violation" in some(model.check([[0, 0], [2, 0]]).trace).to_svg()


def test_a_built_automaton_loses_its_sink() -> None:
    built = stcsp.Automaton.build({"v": (0, 1)}, [True, True, False],
                                  [(0, {"v": 0}, 0), (0, {"v": 1}, 1), (1, {"v": 0}, 0), (1, {"v": 1}, 2), (2, {}, 2)])
    assert built == stcsp.parse("var v : bool; v + next v <= 1;").solve()


def test_comparisons_give_a_trace_that_tells_two_apart() -> None:
    walk, low = stcsp.parse(WALK + "var y : bool;"), stcsp.parse("var x : [0, 9]; x <= 5;")
    assert some(low.find_missing(walk))["x"].max() > 5
    assert stcsp.parse("var x : [0, 9]; first x == 0;").solve().includes(walk.solve())
    difference = some(low.find_difference(stcsp.parse(WALK)))
    assert low.check(difference.trace).accepted == difference.in_first


def test_check_reads_names_decimals_and_gaps() -> None:
    room = stcsp.parse(ROOM)
    frame = pandas.DataFrame({"mode": ["OFF", "ON", "ON", "ON"], "temp": [20.1, 20.3, None, 21.0], "note": "x"})
    with pytest.raises(stcsp.InputError, match="no value at time 2"):
        room.check(frame)
    report = room.check(frame, missing="hold")
    assert (report.time, some(report.constraint).line) == (3, 2)
    assert [reading.value for reading in report.violations[0].values] == [20.3, 21.0]
    with pytest.raises(stcsp.InputError, match="no column for 'mode'"):
        room.check({"temp": [20.0]})
    assert room.check({"temp": numpy.array([20.1, 20.3], numpy.float32)}, unobserved="mode")
    with pytest.raises(stcsp.InputError, match="more decimal places"):
        room.check({"temp": [20.05], "mode": [0]})
    assert room.check({"temp": [20.05, 20.049], "mode": [0, 0], "hot": [True, False]}, round=True)
    assert [one.time for one in room.check([[0, 16, 0], [0, 17, 0], [0, 18, 0]], all=True).violations] == [1, 2]


def test_rounding_an_array_agrees_with_decimal_arithmetic() -> None:
    model = stcsp.parse("var a : [-10.00, 10.00]; var b : [-10.00, 10.00]; a == b;")
    thousandths = numpy.arange(-9999, 10_000)
    hundredths = numpy.sign(thousandths) * ((abs(thousandths) + 5) // 10)
    assert model.check({"a": thousandths / 1000, "b": hundredths / 100}, round=True)


def test_check_knows_loops_ends_and_files(tmp_path: Path) -> None:
    walk = stcsp.parse(WALK)
    assert walk.check(some(walk.plan()).to_pandas()).verdict == "solution"
    assert walk.check({"x": [0, 1], "_loop": [1, 1]}).verdict == "never met"
    assert len(walk.check([0, 1]).owed) == 1 and not walk.check([0, 1], end="final")
    (tmp_path / "log.csv").write_text("x\n0\n1\n3\n")
    assert [(one.time, one.line) for one in walk.check_log(tmp_path / "log.csv")] == [(2, 4)]


def test_a_solver_takes_each_part_of_a_query() -> None:
    solver = stcsp.parse(WALK).compile()
    assert some(solver.plan(allow={("x", 4): [0, 8]})).goal_time == 8
    assert some(solver.plan(forbid={("x", 4): range(3, 10)})).goal_time == 6
    assert solver.plan(below=4) is None
    prices = numpy.zeros((3, 10))
    prices[2, 0] = -1 / 3
    best = some(solver.plan(prices={"x": prices}))
    assert (best.cost, best.goal_time) == (-0.333333, 6)
    monitor = solver.monitor()
    assert monitor.feed_rows({"x": [0, 1]}) and monitor.feed(x=2) and monitor.can_continue()
    assert monitor.next_values() == {"x": [(1, 1), (3, 3)]}
    assert [plan["x"][0] for plan in solver.plans(2, after=monitor)][0] == 3
    assert not monitor.copy().feed(x=9) and monitor.alive
    bad: dict[str, Any]
    for bad in ({"after": {"y": [0]}}, {"prices": {"x": [[1, 2]]}}, {"allow": {("x", -1): 0}}):
        with pytest.raises(stcsp.InputError):
            solver.plan(**bad)


def test_verify_finds_a_failing_assertion_and_a_deadlock() -> None:
    model = stcsp.parse("var x : [0, 3]; first x == 0; next x == x + 1;")
    model.assert_that(model["x"] < 2, "small")
    found = model.verify()
    assert not found and some(found.failures[0].assertion).text == "small"
    assert found.failures[0].trace["x"].tolist() == [0, 1, 2] and some(found.deadlock).time == 3
    assert stcsp.parse(WALK + "assert x <= 9;").verify()


def test_a_controller_plays_and_a_lost_game_is_explained() -> None:
    echo = stcsp.parse("var ask[2] : [0, 3]; var give : [0, 6]; give == ask[0] + ask[1];")
    controller = some(echo.control(echo["ask"], automaton=True))
    assert controller.step(ask=[1, 3]) == stcsp.Controller(some(controller.strategy)).step({"ask": (2, 2)})
    assert "echo_step" in controller.to_c("echo")
    with pytest.raises(stcsp.InputError, match="outside its range"):
        controller.step(ask=[9, 0])
    assert echo.control("ask", simultaneous=True) is None
    assert len(some(echo.explain_defeat("ask", simultaneous=True)).constraints) == 1


def test_a_shield_replaces_only_a_losing_move() -> None:
    shield = some(stcsp.parse("var ask : [0, 3]; var give : [0, 3]; give >= ask;").control("ask", permissive=True))
    assert shield.allows({"ask": 1}, {"give": 2}) and not shield.allows({"ask": 3}, {"give": 2})
    assert shield.shield({"ask": 1}, {"give": 2}) == {"give": 2}
    assert shield.shield({"ask": 3}, {"give": 2}) == {"give": 3}
