"""The package as it is installed, and its page."""
import re
import subprocess
from pathlib import Path

import stcsp
from stcsp import _native

ROOT = Path(__file__).resolve().parents[2]


def test_the_blocks_of_the_page_run_in_order() -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})


def test_the_native_module_exports_its_entry_point_alone() -> None:
    symbols = subprocess.check_output(["nm", "--dynamic", "--defined-only", "--just-symbols", _native.__file__])
    assert symbols.split() == [b"PyInit__native"]


def test_the_package_has_its_types_and_docstrings() -> None:
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(stcsp.__file__).parent.iterdir()}
    public = [getattr(stcsp, name) for name in stcsp.__all__ if name != "__version__"]
    assert [thing for thing in public if not thing.__doc__] == []
    for kind in (stcsp.Model, stcsp.Automaton, stcsp.Solver, stcsp.Monitor, stcsp.Controller, stcsp.Plan):
        assert [name for name in dir(kind) if name[0] != "_" and not getattr(kind, name).__doc__] == []
