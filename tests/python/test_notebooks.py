"""Runs the notebooks, whose own assertions check their answers."""
from importlib import import_module
from pathlib import Path

import pytest

NOTEBOOKS = Path(__file__).resolve().parents[2] / "examples/notebooks"


@pytest.mark.parametrize("name, shown", [("lift", "image/svg+xml"), ("sensors", "text/html")])
def test_a_notebook_runs_and_shows_its_result(name: str, shown: str, tmp_path: Path) -> None:
    notebook = import_module("nbformat").read(NOTEBOOKS / f"{name}.ipynb", as_version=4)
    import_module("nbclient").execute(notebook, cwd=str(tmp_path), timeout=120)
    assert any(shown in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", []))
