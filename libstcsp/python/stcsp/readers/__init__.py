"""Readers for the files of other fields: planning tasks in SAS+, circuits in AIGER, and Petri nets in PNML.

    task = stcsp.readers.read_sas("output.sas")
    print(task.actions(task.model.plan()))

`python -m stcsp.readers FILE` prints the model.
"""
from .aiger import read_aiger
from .pnml import read_pnml
from .sas import read_sas
from .translation import Translation

__all__ = ["Translation", "read_aiger", "read_pnml", "read_sas"]
