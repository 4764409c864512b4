"""Planning tasks in the SAS+ text of Fast Downward's translator, version 3."""
from __future__ import annotations

import os
from collections import defaultdict
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple, NoReturn

from ..errors import InputError
from .translation import Translation, comment, content_of

Fact = tuple[int, int]  # a variable and its value


class _Effect(NamedTuple):
    conditions: list[Fact]
    fact: Fact


class _Operator(NamedTuple):
    name: str
    needs: list[Fact]
    effects: list[_Effect]
    cost: int


class _Task:
    """Reads the sections in the order of the file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines = content_of(path).decode("utf-8-sig", "replace").splitlines()
        self._read = 0
        if [self._number() for _ in self._blocks("version", 1)] != [3]:
            self._fail("only version 3 of SAS+ is read")
        metric, = [self._number() for _ in self._blocks("metric", 1)]
        self.names: list[str] = []
        self.layers: list[int] = []  # -1 unless axioms derive the variable
        self.sizes: list[int] = []
        for _ in self._blocks("variable"):
            self.names.append(self._line())
            self.layers.append(self._number(-1))
            self.sizes.append(len([self._line() for _ in range(self._number(1))]))
        for _ in self._blocks("mutex_group"):
            self._facts()
        self.start, = [[self._fact(at, self._number())[1] for at in range(len(self.sizes))]
                       for _ in self._blocks("state", 1)]
        self.goal, = [self._facts() for _ in self._blocks("goal", 1)]
        self.operators = [self._operator(metric != 0) for _ in self._blocks("operator")]
        self.axioms = [self._axiom() for _ in self._blocks("rule")]

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._path}:{self._read}: {cause}", self._read)

    def _line(self) -> str:
        if self._read == len(self._lines):
            self._fail("the file ends too early")
        self._read += 1
        return self._lines[self._read - 1].strip()

    def _numbers(self, count: int | None = None) -> list[int]:
        words = self._line().split()
        if not words or count not in (None, len(words)) or not all(w.removeprefix("-").isdecimal() for w in words):
            self._fail("expected a number" if count == 1 else f"expected {count or 'some'} numbers")
        return [int(word) for word in words]

    def _number(self, least: int = 0) -> int:
        number, = self._numbers(1)
        if number < least:
            self._fail(f"expected a number of at least {least}")
        return number

    def _blocks(self, kind: str, count: int | None = None) -> Iterator[None]:
        for _ in range(self._number() if count is None else count):
            if self._line() != f"begin_{kind}":
                self._fail(f"expected 'begin_{kind}'")
            yield
            if self._line() != f"end_{kind}":
                self._fail(f"expected 'end_{kind}'")

    def _fact(self, variable: int, value: int) -> Fact:
        if not (0 <= variable < len(self.sizes) and 0 <= value < self.sizes[variable]):
            self._fail(f"there is no value {value} of a variable {variable}")
        return variable, value

    def _facts(self) -> list[Fact]:
        return [self._fact(*self._numbers(2)) for _ in range(self._number())]

    def _operator(self, has_cost: bool) -> _Operator:
        name, needs, effects = self._line(), self._facts(), []
        for _ in range(self._number()):
            count, *numbers = self._numbers()
            if count < 0 or len(numbers) != 2 * count + 3:
                self._fail("an effect has its conditions, a variable, and its values before and after")
            *pairs, variable, before, after = numbers
            effects.append(_Effect(list(map(self._fact, pairs[::2], pairs[1::2])), self._fact(variable, after)))
            if before >= 0 and (variable, before) not in needs:
                needs.append(self._fact(variable, before))
        cost = self._number()
        return _Operator(name, needs, effects, cost if has_cost else 1)

    def _axiom(self) -> _Effect:
        conditions = self._facts()
        variable, _, after = self._numbers(3)
        return _Effect(conditions, self._fact(variable, after))


def _tests(facts: Iterable[Fact]) -> list[str]:
    return [f"s{variable} eq {value}" for variable, value in facts]


def _derived(task: _Task) -> Iterator[str]:
    """Each layer of axioms is a least fixed point. A derived variable is known after as many rounds as there are
    variables from which it can follow in its layer, and `s3_2` is variable 3 after round 2."""
    rules: dict[int, list[_Effect]] = defaultdict(list)
    for axiom in task.axioms:
        if axiom.fact[1] != task.start[axiom.fact[0]]:
            rules[axiom.fact[0]].append(axiom)
    for layer in sorted(set(task.layers) - {-1}):
        members = [variable for variable, own in enumerate(task.layers) if own == layer]
        reads = {variable: {other for rule in rules[variable] for other, _ in rule.conditions
                            if task.layers[other] == layer} for variable in members}
        latest = {variable: str(task.start[variable]) for variable in members}
        changed = members
        for turn in range(len(members)):
            if not changed:
                break
            before = dict(latest)
            for variable in changed:
                cases = "".join("if " + (" and ".join(f"{before.get(other, f's{other}')} eq {value}"
                                                      for other, value in rule.conditions) or "1")
                                + f" then {rule.fact[1]} else " for rule in rules[variable])
                latest[variable] = f"s{variable}_{turn}"
                yield f"let {latest[variable]} = {cases}{task.start[variable]};"
            changed = [variable for variable in members if not reads[variable].isdisjoint(changed)]
        for variable in members:
            yield f"let s{variable} = {latest[variable]};{comment(task.names[variable])}"


def _model(task: _Task) -> Iterator[str]:
    yield f"var move : [0, {len(task.operators)}];  // 0 waits at the goal"
    stored = [variable for variable, layer in enumerate(task.layers) if layer < 0]
    for at in stored:
        yield f"var s{at} : [0, {task.sizes[at] - 1}]; first s{at} == {task.start[at]};{comment(task.names[at])}"
    yield from _derived(task)
    causes: list[dict[int, list[str]]] = [defaultdict(list) for _ in task.sizes]
    for move, operator in enumerate(task.operators, start=1):
        needs = f"move eq {move} -> {' and '.join(_tests(operator.needs))};" if operator.needs else ""
        yield needs + comment(f"{move}: {operator.name}")
        for conditions, (variable, value) in operator.effects:
            causes[variable][value].append(" and ".join([f"move eq {move}", *_tests(conditions)]))
    for variable in stored:
        ordered = sorted(causes[variable].items())
        cases = "".join(f"if {' or '.join(when)} then {value} else " for value, when in ordered)
        yield f"next s{variable} == {cases}s{variable};"
    yield f"let goal = {' and '.join(_tests(task.goal)) or 1};\nmove eq 0 -> goal;\neventually goal;"
    if any(operator.cost != 1 for operator in task.operators):
        yield f"arr cost : {{0, {', '.join(str(operator.cost) for operator in task.operators)}}};\nminimize cost[move];"


def read_sas(path: str | os.PathLike[str]) -> Translation:
    """A model whose `plan` is an optimal plan of the task. It may have conditional effects, axioms and costs."""
    task = _Task(Path(path))
    names = {f"s{variable}": name for variable, name in enumerate(task.names) if task.layers[variable] < 0}
    return Translation("\n".join(_model(task)) + "\n", names, [operator.name for operator in task.operators])
