#!/usr/bin/env python3
"""Compares stcsp with Spot's programs on random Boolean models: the language of each, and the verdict of its game."""
from __future__ import annotations

import argparse
import random
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

INPUTS, OUTPUTS = ["a", "b"], ["x", "y"]


@dataclass(frozen=True)
class Formula:
    text: str
    ltl: str
    lead: int  # how many steps it looks ahead


@dataclass(frozen=True)
class Rule:
    shape: str
    assumed: bool
    left: Formula
    goal: Formula

    def text(self) -> str:
        left, goal = self.left.text, self.goal.text
        forms = {"always": left, "first": f"first {left}", "until": f"{left} until {goal}",
                 "recurring": f"always eventually {goal}", "response": f"{left} -> eventually {goal}"}
        return ("assume " if self.assumed else "") + forms[self.shape] + ";\n"

    def ltl(self) -> str:
        left, goal = self.left.ltl, self.goal.ltl
        return {"always": f"G({left})", "first": left, "until": f"({left} U {goal})", "recurring": f"GF({goal})",
                "response": f"G({left} -> F({goal}))"}[self.shape]


def random_formula(draw: random.Random, names: list[str], depth: int, lead: int) -> Formula:
    """It looks at most `lead` steps ahead."""
    kind = draw.random()
    if lead > 0 and kind < 0.25:
        inner = random_formula(draw, names, depth, lead - 1)
        return Formula(f"(next {inner.text})", f"X({inner.ltl})", inner.lead + 1)
    if depth == 0 or kind < 0.35:
        name = draw.choice(names)
        return Formula(name, name, 0) if draw.random() < 0.6 else Formula(f"(not {name})", f"(!{name})", 0)
    word, sign = draw.choice([("or", "|"), ("or", "|"), ("and", "&"), ("eq", "<->")])
    one, other = (random_formula(draw, names, depth - 1, lead) for _ in range(2))
    return Formula(f"({one.text} {word} {other.text})", f"({one.ltl} {sign} {other.ltl})", max(one.lead, other.lead))


def random_rule(draw: random.Random) -> Rule:
    assumed = draw.random() < 0.35
    names = INPUTS if assumed and draw.random() < 0.6 else INPUTS + OUTPUTS + OUTPUTS
    shape = draw.choice(["always", "always", "always", "first", "until", "recurring", "recurring", "response"])
    return Rule(shape, assumed, random_formula(draw, names, draw.randint(1, 2), 2),
                random_formula(draw, names, 1, 0 if shape == "until" else 1))


def join(sign: str, parts: list[str]) -> str:
    return "(" + f" {sign} ".join(parts) + ")" if parts else {"&": "1", "|": "0"}[sign]


def strict_reading(rules: list[Rule]) -> tuple[str, list[str]]:
    """The formula of the game, and its extra outputs: one for each `until`, which says that the goal is still owed."""
    owed = {index: f"owed{index}" for index, rule in enumerate(rules) if rule.shape == "until"}
    definitions = [f"{name} & G(X({name}) <-> ({name} & !{rules[index].goal.ltl}))" for index, name in owed.items()]

    def broken(assumed: bool, ahead: int, from_start: bool) -> str:
        """Whether a rule of one side is broken exactly `ahead` steps from now."""
        parts = []
        for index, rule in enumerate(rules):
            wait = ahead - rule.left.lead
            if rule.assumed != assumed or wait < 0:
                continue
            if rule.shape == "always" or (rule.shape == "first" and from_start and wait == 0):
                parts.append("X " * wait + f"(!{rule.left.ltl})")
            elif rule.shape == "until":
                parts.append("X " * wait + f"({owed[index]} & !{rule.goal.ltl} & !{rule.left.ltl})")
        return join("|", parts)

    steady = 1 + max(rule.left.lead for rule in rules)
    safe = f"(!{broken(False, steady, False)} W {broken(True, steady, False)})"
    for time in reversed(range(steady)):
        safe = f"({broken(True, time, True)} | (!{broken(False, time, True)} & {safe}))"
    assumptions, constraints = (join("&", [rule.ltl() for rule in rules if rule.assumed == side])
                                for side in (True, False))
    return join("&", [*definitions, safe, f"({assumptions} -> {constraints})"]), list(owed.values())


def verdict(*words: str) -> bool:
    done = subprocess.run(words, capture_output=True, text=True, timeout=120, check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{' '.join(words)} ended with {done.returncode}: {done.stderr}")
    return done.returncode == 0


def compare(tools: Path, folder: Path, seed: int) -> tuple[bool, bool]:
    """Whether the model is satisfiable, and whether it is controllable. Exits if Spot disagrees."""
    draw = random.Random(seed)
    rules = [random_rule(draw) for _ in range(draw.randint(1, 5))]
    text = "".join(f"var {name} : [0, 1];\n" for name in INPUTS + OUTPUTS) + "".join(rule.text() for rule in rules)
    model, ours, theirs = (str(folder / name) for name in ("model.csp", "ours.hoa", "theirs.hoa"))
    Path(model).write_text(text, encoding="utf-8")

    minimize = ["--minimize"] if draw.random() < 0.3 else []
    satisfiable = verdict(str(tools / "stcsp-solve"), model, "--threads", "1", "-o", ours, *minimize)
    verdict("ltl2tgba", "--low", "-f", join("&", [rule.ltl() for rule in rules]), "-o", theirs)
    if not verdict("autfilt", "-q", "--trust-hoa=false", f"--equivalent-to={theirs}", ours):
        sys.exit(f"seed {seed}: the languages differ\n{text}")

    simultaneous = draw.random() < 0.3
    formula, extra = strict_reading(rules)
    controllable = verdict(str(tools / "stcsp-query"), "control", model, "--threads", "1", "--inputs", ",".join(INPUTS),
                           *(["--simultaneous"] if simultaneous else []))
    if controllable != verdict("ltlsynt", "--realizability", "-f", formula, "--ins=" + ",".join(INPUTS),
                               "--outs=" + ",".join(OUTPUTS + extra),
                               "--semantics=" + ("Moore" if simultaneous else "Mealy")):
        sys.exit(f"seed {seed}: we say controllable={controllable}, with simultaneous={simultaneous}\n{text}{formula}")
    return satisfiable, controllable


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tools", type=Path, help="the folder of stcsp-solve and stcsp-query")
    parser.add_argument("--models", type=int, default=100, help="how many; %(default)s by default")
    parser.add_argument("--seed", type=int, default=0, help="that of the first model")
    arguments = parser.parse_args()
    if missing := [name for name in ("ltl2tgba", "autfilt", "ltlsynt") if not shutil.which(name)]:
        parser.error(f"Spot's {missing[0]} is not on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        results = [compare(arguments.tools, Path(folder), arguments.seed + index) for index in range(arguments.models)]
    print(f"Spot agrees on {len(results)} models: {sum(one for one, _ in results)} satisfiable, "
          f"{sum(other for _, other in results)} controllable")


if __name__ == "__main__":
    main()
