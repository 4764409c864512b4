"""Place/transition nets in PNML."""
from __future__ import annotations

import os
from collections import defaultdict
from pathlib import Path
from typing import Iterator, Mapping, NoReturn
from xml.etree import ElementTree

from ..errors import InputError
from .translation import Translation, comment, content_of


def _label(element: ElementTree.Element, tag: str) -> str | None:
    """Some editors write `value` for `text`, and put `Default,` before a number."""
    text = element.findtext(f"{{*}}{tag}/{{*}}text") or element.findtext(f"{{*}}{tag}/{{*}}value")
    return None if text is None else text.strip().removeprefix("Default,")


def _parts(net: ElementTree.Element, tag: str) -> Iterator[ElementTree.Element]:
    """A tool's own data, such as a final marking, may use the same tags."""
    for page in (net, *net.iterfind(".//{*}page")):
        yield from page.iterfind(f"{{*}}{tag}")


class _Net:
    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            nets = ElementTree.fromstring(content_of(path)).findall("{*}net")
        except ElementTree.ParseError as error:
            raise InputError(f"{path}: {error}", *error.position) from None
        if len(nets) != 1:
            self.fail(f"expected one net, not {len(nets)}")
        net = nets[0]
        if any(net.find(f".//{{*}}{tag}") is not None for tag in ("hlinitialMarking", "hlinscription")):
            self.fail("this is a coloured net; unfold it into a place/transition net first")
        self.tokens = {self._id(place): self._count(place, "initialMarking", 0) for place in _parts(net, "place")}
        self.names = {self._id(node): _label(node, "name") or self._id(node)
                      for tag in ("place", "transition") for node in _parts(net, tag)}
        self.moves = {self._id(one): move for move, one in enumerate(_parts(net, "transition"), start=1)}
        self._references = {self._id(node): node.get("ref", "")
                            for tag in ("referencePlace", "referenceTransition") for node in _parts(net, tag)}
        self.needs: dict[int, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        self.fewer_than: dict[int, list[tuple[str, int]]] = defaultdict(list)
        self.change: dict[str, dict[int, int]] = {place: defaultdict(int) for place in self.tokens}
        for arc in _parts(net, "arc"):
            self._add_arc(arc)

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._path}: {cause}")

    def _id(self, node: ElementTree.Element) -> str:
        return node.get("id") or self.fail("a place or transition has no id")

    def _count(self, element: ElementTree.Element, tag: str, default: int) -> int:
        text = _label(element, tag) or str(default)
        return int(text) if text.isdecimal() else self.fail(f"the {tag} '{text}' is no number of tokens")

    def _add_arc(self, arc: ElementTree.Element) -> None:
        source, target = arc.get("source", ""), arc.get("target", "")
        for _ in self._references:
            source, target = self._references.get(source, source), self._references.get(target, target)
        weight = self._count(arc, "inscription", 1)
        marked = arc.find("{*}type")
        kind = arc.get("type") or _label(arc, "arctype") or (marked is not None and marked.get("value")) or "normal"
        if kind == "normal" and source in self.moves and target in self.tokens:
            self.change[target][self.moves[source]] += weight
        elif source not in self.tokens or target not in self.moves or kind not in ("normal", "inhibitor"):
            self.fail(f"the arc from '{source}' to '{target}' is no normal or inhibitor arc of this net")
        elif kind == "inhibitor":
            self.fewer_than[self.moves[target]].append((source, weight))
        else:
            self.needs[self.moves[target]][source] += weight
            self.change[source][self.moves[target]] -= weight


def _model(net: _Net, most_tokens: int, goal: Mapping[str, int] | None) -> Iterator[str]:
    term = {place: f"p[{at}]" for at, place in enumerate(net.tokens)}
    yield f"var move : [0, {len(net.moves)}];  // 0 waits"
    if term:
        yield f"var p[{len(term)}] : [0, {most_tokens}];"
    for transition, move in net.moves.items():
        tests = [f"{term[place]} ge {weight}" for place, weight in net.needs[move].items()]
        tests += [f"{term[place]} lt {weight}" for place, weight in net.fewer_than[move]]
        rule = f"move eq {move} -> {' and '.join(tests)};" if tests else ""
        yield rule + comment(f"{move}: {net.names[transition]}")
    for place, tokens in net.tokens.items():
        if tokens > most_tokens:
            net.fail(f"'{net.names[place]}' starts with {tokens} tokens, which is more than the most, {most_tokens}")
        gains = "".join(f" {'+-'[by < 0]} {abs(by)} * (move eq {move})" for move, by in net.change[place].items() if by)
        yield f"first {term[place]} == {tokens}; next {term[place]} == {term[place]}{gains};{comment(net.names[place])}"
    if goal is not None:
        known = {net.names[place]: term[place] for place in term} | term
        wanted = [f"{known.get(name) or net.fail(f'there is no place {name!r}')} eq {goal[name]}" for name in goal]
        yield f"eventually {' and '.join(wanted) or 1};"


def read_pnml(path: str | os.PathLike[str], most_tokens: int, goal: Mapping[str, int] | None = None) -> Translation:
    """A model whose solutions are the firing sequences of the net. The marking is the array `p`.

    A transition does not fire where a place would get more than `most_tokens`. With a `goal`, which gives the tokens of
    some places by their ids or names, `plan` is a shortest way to such a marking.
    """
    net = _Net(Path(path))
    names = {f"p[{at}]": net.names[place] for at, place in enumerate(net.tokens)}
    return Translation("\n".join(_model(net, most_tokens, goal)) + "\n", names, [net.names[one] for one in net.moves])
