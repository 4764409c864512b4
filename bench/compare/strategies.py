"""The section on the dominance strategies, for docs/stores.md."""
from __future__ import annotations

import json

from programs import ROOT, Programs
from report import Report, number
from timing import Command, run

MODELS = ("van", "tour", "pinwheel", "machines", "german", "buffer")


def strategies(programs: Programs) -> Report:
    names = programs.size(MODELS, MODELS[2:4])
    figures = programs.scratch / "strategies.json"
    run(Command((programs.path("stcsp-profile"), *(str(ROOT / "bench" / "dominance" / f"{name}.csp") for name in names),
                 "--question", "plan", "--disable", "projections", "--threads", "1",
                 "--runs", str(min(3, programs.rounds)), "--json", str(figures)), limit=300))
    found = json.loads(figures.read_text(encoding="utf-8"))
    report = Report()
    report.blocks.append("Milliseconds of `plan()` on one thread, with the search for dominance and with no bounds. "
                         "The last two rows are geometric means, as multiples of the best strategy on each model.")
    standings = found["ranking"]
    columns = [standing["strategy"] for standing in standings]
    rows, node_rows = [], []
    for name, profile in zip(names, found["profiles"]):
        seconds = {row["strategy"]: row["seconds"]["median"] for row in profile["results"]}
        rows.append([f"`{name}`", *(number(1000 * seconds[column]) for column in columns)])
        nodes = {row["strategy"]: row["nodes"] for row in profile["results"]}
        node_rows.append([f"`{name}`", *(f"{nodes[column]:,}" for column in columns)])
    rows.append(["Rank", *(str(standing["rank"]) for standing in standings)])
    for figure in ("time", "memory"):
        rows.append([figure.capitalize(), *(number(standing[figure]) + "×" for standing in standings)])
    headings = ["Model", *(f"`{column}`" for column in columns)]
    report.table(headings, rows)
    report.blocks.append("Nodes, with those of the plain search that comes first.")
    report.table(headings, node_rows)
    return report
