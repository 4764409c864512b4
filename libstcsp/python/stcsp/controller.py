"""Controllers, and why a game is lost."""
from __future__ import annotations

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Mapping

from . import _native
from .checks import Constraint
from .errors import InputError
from .traces import Trace
from .variables import Layout, Variable

if TYPE_CHECKING:
    from .automaton import Automaton


class Controller:
    """A winning strategy, and the state of one play. It comes from `control`, or from a saved strategy.

    Values go in and out by the names of variables or arrays, and those of an enum by their own names.
    """

    def __init__(self, strategy: Automaton | _native.Player) -> None:
        self._native = strategy if isinstance(strategy, _native.Player) else _native.player_of(strategy._native)
        self._inputs = Layout(self._native.inputs())
        self._outputs = Layout(self._native.outputs())

    @property
    def inputs(self) -> tuple[Variable, ...]:
        """The variables that a step reads."""
        return self._inputs.variables

    @property
    def outputs(self) -> tuple[Variable, ...]:
        """The variables that a step sets."""
        return self._outputs.variables

    @property
    def strategy(self) -> Automaton | None:
        """The strategy as an automaton. None if the solver found it as logic, which `automaton=True` rules out."""
        from .automaton import Automaton

        native = self._native.strategy()
        return None if native is None else Automaton(native)

    @property
    def accepting(self) -> bool:
        """Whether every `until` is met, and all recurring goals once more."""
        return self._native.accepting()

    def _move(self, outputs: list[int] | None) -> dict[str, Any]:
        if outputs is None:
            raise InputError("an input is outside its range or breaks an assumption, so no step was taken")
        return self._outputs.decode(outputs)

    def step(self, inputs: Mapping[str, Any] | None = None, /, **named: Any) -> dict[str, Any]:
        """Takes a step on these inputs, and returns the outputs."""
        return self._move(self._native.step(self._inputs.encode({**(inputs or {}), **named})))

    def choose(self) -> dict[str, Any]:
        """In a simultaneous game, the outputs of the coming step."""
        return self._move(self._native.choose())

    def allows(self, inputs: Mapping[str, Any], move: Mapping[str, Any]) -> bool:
        """For a permissive controller: whether the game is still won after this move. It takes no step."""
        return self._native.allows(self._inputs.encode(inputs), self._outputs.encode(move))

    def shield(self, inputs: Mapping[str, Any], move: Mapping[str, Any]) -> dict[str, Any]:
        """For a permissive controller: takes a step with this move if it is allowed, and else with one that is."""
        return self._move(self._native.shield(self._inputs.encode(inputs), self._outputs.encode(move)))

    def reset(self) -> None:
        """Goes back to time 0."""
        self._native.reset()

    def copy(self) -> Controller:
        """A controller that goes on with this play on its own."""
        return copy.copy(self)

    def __copy__(self) -> Controller:
        return Controller(self._native.copy())

    def to_c(self, name: str = "controller") -> str:
        """The strategy as a C99 header, whose identifiers start with `name`."""
        return self._native.c_header(name)

    def __repr__(self) -> str:
        return f"<Controller: reads {', '.join(self._inputs.groups)}; sets {', '.join(self._outputs.groups)}>"


@dataclass(frozen=True)
class Defeat:
    """How the inputs win a game.

    constraints: The inputs can defeat these together, and no longer once any is dropped.
    play: A play against a controller that holds out as long as it can.
    strategy: A machine that sets the inputs and defeats every controller.
    """

    constraints: list[Constraint]
    play: Trace
    strategy: Automaton
