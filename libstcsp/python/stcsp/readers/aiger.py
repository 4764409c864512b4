"""Circuits in AIGER, as text or binary, up to version 1.9."""
from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Iterator, NoReturn

from ..errors import InputError
from .translation import Translation, comment, content_of

# A binary file names its inputs by their number alone.
_MOST_INPUTS = 65_536


class _Circuit:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = io.BytesIO(content_of(path))
        kind, *sizes = self._file.readline().split() or [b""]
        if kind not in (b"aag", b"aig") or not 5 <= len(sizes) <= 9 or not all(size.isdigit() for size in sizes):
            self.fail("this is no AIGER file")
        _, inputs, latches, outputs, gates, bad, constraints, justice, fairness = [*map(int, sizes), 0, 0, 0, 0][:9]
        if inputs > _MOST_INPUTS:
            self.fail(f"a model has at most {_MOST_INPUTS:,} variables")
        if kind == b"aag":
            self.inputs, held = self._column(inputs), self._rows(latches, 2, 3)
        else:
            self.inputs = list(range(2, 2 * inputs + 1, 2))
            held = [[2 * at, *row] for at, row in enumerate(self._rows(latches, 1, 2), start=inputs + 1)]
        # The literal, its next value, and its first value or itself for any.
        self.latches = [[*row, 0][:3] for row in held]
        shown = self._column(outputs)
        self.bad = self._column(bad) or ([] if justice else shown)
        self.constraints = self._column(constraints)
        self.justice = [self._column(size) for size in self._column(justice)]
        self.fairness = self._column(fairness)
        if kind == b"aag":
            self.gates = {row[0]: row[1:] for row in self._rows(gates, 3, 3)}
        else:
            self.gates = {}
            for gate in range(2 * (inputs + latches + 1), 2 * (inputs + latches + gates + 1), 2):
                left = gate - self._packed_number()
                self.gates[gate] = [left, left - self._packed_number()]
        defined = [*self.inputs, *(row[0] for row in self.latches), *self.gates]
        if len(set(defined) - {0}) != inputs + latches + gates or any(literal % 2 for literal in defined):
            self.fail("each input, latch and gate needs an even literal of its own")
        self.symbols: dict[str, str] = {}
        for line in self._file:
            key, _, name = line.decode(errors="replace").strip().partition(" ")
            if key == "c":
                break
            self.symbols[key] = name

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._path}: {cause}")

    def _rows(self, count: int, least: int, most: int) -> list[list[int]]:
        rows = []
        for _ in range(count):
            words = self._file.readline().split()
            if not least <= len(words) <= most or not all(word.isdigit() for word in words):
                self.fail("a line is missing, or does not fit the header")
            rows.append([int(word) for word in words])
        return rows

    def _column(self, count: int) -> list[int]:
        return [row[0] for row in self._rows(count, 1, 1)]

    def _packed_number(self) -> int:
        number = shift = 0
        while byte := self._file.read(1):
            number |= (byte[0] & 0x7F) << shift
            if byte[0] < 0x80:
                return number
            shift += 7
        self.fail("the file ends inside its gates")


class _Writer:
    def __init__(self, circuit: _Circuit) -> None:
        self._circuit = circuit
        self._terms = {0: "0"}
        self.names: dict[str, str] = {}
        ours = [circuit.symbols.get(f"i{at}", "").startswith("controllable_") for at in range(len(circuit.inputs))]
        self.is_game = any(ours)
        self.arrays = {
            "env": [(f"i{at}", literal) for at, literal in enumerate(circuit.inputs) if not ours[at]],
            "act": [(f"i{at}", literal) for at, literal in enumerate(circuit.inputs) if ours[at]],
            "latch": [(f"l{at}", row[0]) for at, row in enumerate(circuit.latches)],
        }

    def _literal(self, literal: int) -> str:
        if literal & ~1 not in self._terms:
            self._circuit.fail(f"the literal {literal} is not defined")
        return f"(not {self._terms[literal - 1]})" if literal % 2 else self._terms[literal]

    def _declarations(self) -> Iterator[str]:
        for array, members in self.arrays.items():
            if members:
                yield f"var {array}[{len(members)}] : [0, 1];"
            for at, (key, literal) in enumerate(members):
                self._terms[literal] = name = f"{array}[{at}]"
                self.names[name] = self._circuit.symbols.get(key, key)
                if key in self._circuit.symbols:
                    yield comment(f"{name}: {self.names[name]}")

    def _gates(self) -> Iterator[str]:
        """Operands first. A gate stays in `entered` while those are written, so meeting it again is a cycle."""
        gates = self._circuit.gates
        entered: set[int] = set()
        stack = list(reversed(gates))
        while stack:
            gate = stack[-1]
            waiting = [one & ~1 for one in gates[gate] if one & ~1 in gates and one & ~1 not in self._terms]
            if waiting:
                entered.add(gate)
                if not entered.isdisjoint(waiting):
                    self._circuit.fail(f"the gate {gate} lies on a cycle")
                stack += waiting
            elif stack.pop() not in self._terms:
                yield f"let g{gate // 2} = {' and '.join(map(self._literal, gates[gate]))};"
                self._terms[gate] = f"g{gate // 2}"

    def lines(self) -> Iterator[str]:
        circuit = self._circuit
        yield from self._declarations()
        yield from self._gates()
        for latch, following, initial in circuit.latches:
            if initial not in (0, 1, latch):
                circuit.fail(f"the latch {latch} must start as 0, 1 or itself")
            start = "" if initial == latch else f"first {self._terms[latch]} == {initial}; "
            yield f"{start}next {self._terms[latch]} == {self._literal(following)};"
        legal = " and ".join(map(self._literal, circuit.constraints))
        if circuit.bad:
            yield f"let bad = {' or '.join(map(self._literal, circuit.bad))};"
            if self.is_game:
                yield (f"assume {legal};\n" if legal else "") + "bad == 0;"
            else:
                yield f"let legal = {legal};\nlegal until legal and bad;" if legal else "eventually bad;"
        elif len(circuit.justice) == 1 and not self.is_game:
            yield f"{legal or 1};"
            yield from (f"always eventually {self._literal(one)};" for one in circuit.justice[0] + circuit.fairness)
        else:
            circuit.fail("expected outputs or bad states, or else just one justice property and no controllable input")


def read_aiger(path: str | os.PathLike[str]) -> Translation:
    """A model whose solutions are the counterexamples of the circuit, so it is safe if there is none.

    They reach a bad state, and the goal time of `plan` is the least depth. The outputs are the bad states unless the
    file lists those. With no bad states they keep the file's one justice property. If some inputs are called
    `controllable_...`, it is a safety game as in SYNTCOMP: `model.control(translation.inputs)` solves it.
    """
    writer = _Writer(_Circuit(Path(path)))
    text = "\n".join(writer.lines()) + "\n"
    return Translation(text, writer.names, inputs=["env"] if writer.is_game and writer.arrays["env"] else [])
