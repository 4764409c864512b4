"""The readers, on small files that were written for these tests."""
import gzip
from pathlib import Path

import pytest

import stcsp
from stcsp.readers import read_aiger, read_pnml, read_sas
from stcsp.readers.__main__ import main


def block(kind: str, lines: str) -> str:
    return f"begin_{kind}\n" + lines.replace(";", "\n") + f"\nend_{kind}\n"


# The goal is derived in two rounds from a lamp, which the switch lights only in room 1.
TASK = "".join([
    block("version", "3"), block("metric", "1"), "4\n", block("variable", "room;-1;2;a;b"),
    block("variable", "lamp;-1;2;off;on"), block("variable", "happy;0;2;yes;no"), block("variable", "lit;0;2;yes;no"),
    "0\n", block("state", "0;0;1;1"), block("goal", "1;2 0"), "3\n", block("operator", "walk a b;0;1;0 0 0 1;2"),
    block("operator", "switch;0;1;1 0 1 1 -1 1;1"), block("operator", "call help;1;0 0;1;0 1 0 1;4"),
    "3\n", block("rule", "1;3 0;2 1 0"), block("rule", "1;2 0;3 1 0"), block("rule", "1;1 1;3 1 0"),
])
NET = """<pnml xmlns="urn:pnml"><net id="n"><page id="g">
<place id="a"><initialMarking><text>2</text></initialMarking></place>
<place id="b"><name><text>done</text></name></place><referencePlace id="r" ref="b"/>
<transition id="t"><name><text>work</text></name></transition>
<arc source="a" target="t"/><arc source="t" target="r"><inscription><text>2</text></inscription></arc>
</page></net></pnml>"""


def written(folder: Path, name: str, content: str | bytes) -> Path:
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def test_a_task_with_costs_conditions_and_axioms_gets_its_plan(tmp_path: Path) -> None:
    task = read_sas(written(tmp_path, "task.sas.gz", gzip.compress(TASK.encode())))
    plan = task.model.plan()
    assert plan is not None and (task.actions(plan), plan.cost) == (["walk a b", "switch"], 3)


def test_a_circuit_reads_alike_as_text_and_binary(tmp_path: Path) -> None:
    for content in ("aag 4 1 2 1 1\n2\n4 2\n6 4\n8\n8 6 4\ni0 go\n", b"aig 4 1 2 1 1\n2\n4\n8\n\x02\x02i0 go\n"):
        circuit = read_aiger(written(tmp_path, "two.aig", content))
        plan = circuit.model.plan()
        assert plan is not None and plan.goal_time == 2 and circuit.names["env[0]"] == "go"


def test_a_circuit_may_be_a_game_or_have_a_justice_property(tmp_path: Path) -> None:
    game = read_aiger(written(tmp_path, "game.aag", "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni1 controllable_x\n"))
    controller = game.model.control(game.inputs)
    assert controller is not None and controller.step(env=[1])["act"].tolist() == [1]
    for following, lives in ((3, True), (2, False)):
        circuit = read_aiger(written(tmp_path, "live.aag", f"aag 1 0 1 0 0 0 0 1\n2 {following}\n1\n2\n"))
        assert (circuit.model.exists() is not None) == lives


def test_a_net_has_its_markings_and_a_way_to_a_goal(tmp_path: Path) -> None:
    path = written(tmp_path, "net.pnml", NET)
    assert [read_pnml(path, most).model.count_values("p") for most in (3, 4)] == [2, 3]
    net = read_pnml(path, 4, {"done": 4})
    plan = net.model.plan()
    assert plan is not None and net.actions(plan) == ["work", "work"]


@pytest.mark.parametrize("name, content, cause", [
    ("a.sas", TASK[:-30], "a.sas:"), ("a.sas", TASK.replace("2 0\nend_goal", "2 7\nend_goal"), "no value 7"),
    ("a.aag", "aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n", "cycle"), ("a.aag", "aag 1 0 0 1 0\n2\n", "not defined"),
    ("a.aig", "aig 2 1 0 1 1\n4\n", "ends inside"), ("a.pnml", NET[:-9], "a.pnml"), ("a.txt", "", "--format"),
    ("a.pnml", NET.replace('target="t"', 'target="b"'), "arc from"),
])
def test_a_bad_file_is_exit_2(name: str, content: str, cause: str, tmp_path: Path,
                              capsys: pytest.CaptureFixture[str]) -> None:
    assert main([str(written(tmp_path, name, content)), "--most-tokens", "4"]) == 2
    assert cause in capsys.readouterr().err


def test_the_command_prints_a_model_or_a_plan(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    path = str(written(tmp_path, "task.sas", TASK))
    assert main([path]) == 0 and stcsp.parse(capsys.readouterr().out).exists() is not None
    assert main([path, "--plan"]) == 0 and capsys.readouterr().out == "(walk a b)\n(switch)\n; cost = 3\n"
