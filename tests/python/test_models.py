"""Building models: each spelling in Python means what its text does."""
import copy
import enum
import inspect
import pickle
from pathlib import Path
from typing import Any, Callable

import numpy
import pytest

import stcsp
from stcsp import Expr

COSTS = numpy.array([[3, 1, 4], [1, 5, 9]])
DECLARED = "var x : [-1, 2]; var p[2][3] : [0, 1]; enum S {OFF, ON}; var s : S; var t : [0.0, 0.3];"
SPELLINGS: dict[str, Callable[[Any, Any, Expr, Expr], Any]] = {
    "(x - 3) / 2 + (x - 3) % 2 == -1;": lambda x, p, s, t: (x - 3) // 2 + (x - 3) % 2 == -1,
    "(not x) or (1 - pow (x, 2) lt 0 and s);": lambda x, p, s, t: ~x | (1 - x**2 < 0) & s,
    "(x ne 0) != s;": lambda x, p, s, t: x ^ s,
    "next s == if x gt 0 then ON else s;": lambda x, p, s, t: stcsp.next(s) == stcsp.if_then_else(x > 0, "ON", s),
    "next (s, 2) ne prev (s, 1, ON);": lambda x, p, s, t: stcsp.next(s, 2) != stcsp.prev(s, 1, "ON"),
    "x @ 1 == 2 fby x;": lambda x, p, s, t: stcsp.at(x, 1) == stcsp.fby(2, x),
    "t == round (x * 0.15, 1);": lambda x, p, s, t: t == round(numpy.int64(1) * x * 0.15, 1),
    "p[s][x] == 1;": lambda x, p, s, t: p[s, x] == 1,
    "p[0][x] + p[1][x] == 2;": lambda x, p, s, t: p[:, x].sum() == 2,
    "x ge 0 and (x eq 2 or x eq 1 and s or x eq 0 and not s);": lambda x, p, s, t: stcsp.element(COSTS, s, x) > 2,
    "x eq 1 and t eq 0.3 or x eq 0 and t eq 0;": lambda x, p, s, t: stcsp.element([0, 0.3], x) == t,
    "forall j in 0..2 { p[0][j] + p[1][j] == 1; }": lambda x, p, s, t: p.sum(axis=0) == 1,
    "forall i in 0..1 { any (j in 0..2) (p[i][j]); }": lambda x, p, s, t: p.any(axis=1),
    "forall j in 0..2 { min (p[0][j], x) <= j - 1; }": lambda x, p, s, t: numpy.minimum(p[0], x) <= [-1, 0, 1],
    "x + 1 != p[0][0]; x != p[0][1];": lambda x, p, s, t: x + numpy.array([1, 0]) != p[0, :2],
    "3 * p[0][0] + p[0][1] + 4 * p[0][2] == 4;": lambda x, p, s, t: COSTS[0] @ p[0] == 4,
    "first p == 0;": lambda x, p, s, t: stcsp.first(p) == 0,
    "alldifferent (x, s, p[0][0]);": lambda x, p, s, t: stcsp.alldifferent(x, [s, p[0, 0]]),
    "table (s, t) in {(0, 0.1), (1, 0)};": lambda x, p, s, t: stcsp.table([s, t], [("OFF", 0.1), ("ON", 0)]),
    "t gt 0.1 and x eq 1;": lambda x, p, s, t: stcsp.predicate([t, x], lambda a, b: a > 0.1 and b == 1),
    "t == round (x / 10.0, 1);": lambda x, p, s, t: t == stcsp.function([x], (-1.0, 1.0), lambda a: a * 0.1),
    "s until x eq 2; always eventually s;": lambda x, p, s, t: [stcsp.until(s, x == 2), stcsp.always_eventually(s)],
    "s -> (x ge 0 until x eq 2);": lambda x, p, s, t: stcsp.leads_to(s, stcsp.until(x >= 0, x == 2)),
}


@pytest.mark.parametrize("text", SPELLINGS)
def test_a_spelling_means_its_text_and_survives_pickling(text: str) -> None:
    model = stcsp.Model()
    model += SPELLINGS[text](model.var("x", -1, 2), model.var("p", bool, shape=(2, 3)), model.var("s", ["OFF", "ON"]),
                             model.var("t", 0.0, 0.3))
    expected = stcsp.parse(DECLARED + text).solve()
    assert expected and expected != stcsp.parse(DECLARED).solve()
    assert model.solve() == expected
    assert copy.deepcopy(model).solve() == expected


def test_python_cannot_take_the_truth_of_a_stream() -> None:
    model = stcsp.Model()
    x = model.var("x", 0, 9)
    for misuse in (lambda: bool(x == 0), lambda: 1 < x < 3, lambda: max(x, x + 1), lambda: bool(stcsp.eventually(x))):
        with pytest.raises(TypeError, match="truth value"):
            misuse()
    assert {x: 1}[x] == 1 and repr(x) == "x"


def test_bad_operands_are_refused() -> None:
    model = stcsp.Model()
    s = model.var("s", enum.IntEnum("Light", ["RED", "GREEN"], start=0))
    for bad in (lambda: s == "BLUE", lambda: s + 2**63, lambda: s < float("nan"), lambda: model.var("s", 0, 1),
                lambda: model.add(stcsp.eventually_always(s)), lambda: stcsp.Model().add(s == 0)):
        with pytest.raises(stcsp.InputError):
            bad()
    with pytest.raises(TypeError):
        model.add([None])


def test_a_constraint_remembers_its_line_and_name() -> None:
    model = stcsp.parse("var x[2] : [0, 9];")
    line = inspect.stack()[0].lineno
    model += model["x"] > 5
    model.add(model["x[1]"] < 3, "low")
    assert [(one.file, one.line) for one in model.explain()] == [(__file__, line + 1), (__file__, line + 2)]
    assert model.explain()[1].text == "low"


def test_warnings_go_to_the_module_warnings() -> None:
    with pytest.warns(stcsp.ModelWarning) as caught:
        stcsp.parse("var a : bool; not a and a;")
    assert caught[0].filename == __file__


def is_even(value: int) -> bool:
    return value % 2 == 0


def test_a_pickled_model_keeps_its_files_functions_and_long_chains(tmp_path: Path) -> None:
    (tmp_path / "steps.csv").write_text("0,2\n2,4\n4,4\n0,1\n1,4\n")
    (tmp_path / "walk.csp").write_text('const N = 1; var x : [0, N]; first x == 0; table (x, next x) in "steps.csv";')
    model = stcsp.load(tmp_path / "walk.csp", N=4)
    x = chain = model["x"]
    for _ in range(5000):
        chain = abs(chain)
    model += [stcsp.predicate([x], is_even), stcsp.eventually(chain == 4)]
    model += stcsp.regular([model.var("y", 0, 1)], stcsp.parse("var v : bool; v;").solve())
    model.maximize(x)
    (tmp_path / "steps.csv").unlink()
    other, stream = pickle.loads(pickle.dumps((model, x)))
    plan = pickle.loads(pickle.dumps(other.plan()))
    assert (list(plan["x"][:3]), plan["y"][0], plan.cost) == ([0, 2, 4], 1, 2)
    other += stream != 2
    assert other.plan() is None and model.plan() is not None
