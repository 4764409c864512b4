"""Constraints over infinite streams of numbers: plans, automata, log checks, proofs and controllers.

    model = stcsp.Model()
    x = model.var("x", 0, 9)
    model += stcsp.first(x) == 0
    model += abs(stcsp.next(x) - x) == 1
    model += stcsp.eventually(x == 4)
    print(model.plan())
"""
from ._native import Expr
from ._native import version as __version__
from .automaton import Automaton, Difference, Edge, load_automaton
from .callbacks import function, predicate
from .checks import CheckReport, Constraint, Failure, Reading, Verification, Violation
from .controller import Controller, Defeat
from .errors import Error, InputError, ModelWarning, Stopped
from .functions import all as all  # noqa: F401
from .functions import any as any  # noqa: F401
from .functions import max as max  # noqa: F401
from .functions import min as min  # noqa: F401
from .functions import next as next  # noqa: F401
from .functions import sum as sum  # noqa: F401
from .functions import alldifferent, at, element, fby, first, if_then_else, implies, prev, table
from .goals import Goal, always_eventually, eventually, eventually_always, leads_to, regular, until
from .model import Model, load, parse
from .options import Options
from .progress import Progress
from .solver import Monitor, Solver
from .streams import Streams
from .traces import Plan, Trace
from .variables import Variable

# `from stcsp import *` leaves out the names of Python's built-in functions.
__all__ = [
    "Automaton", "CheckReport", "Constraint", "Controller", "Defeat", "Difference", "Edge", "Error", "Expr", "Failure",
    "Goal", "InputError", "Model", "ModelWarning", "Monitor", "Options", "Plan", "Progress", "Reading", "Solver",
    "Stopped", "Streams", "Trace", "Variable", "Verification", "Violation",
    "__version__", "alldifferent", "always_eventually", "at",
    "element", "eventually", "eventually_always", "fby", "first", "function", "if_then_else", "implies", "leads_to",
    "load", "load_automaton", "parse", "predicate", "prev", "regular", "table", "until",
]
