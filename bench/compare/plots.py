"""Draws line plots as SVG."""
from __future__ import annotations

import multiprocessing
from pathlib import Path

from report import Plot
from timing import Failure


def draw_here(plot: Plot, path: Path) -> None:
    import matplotlib  # type: ignore
    from matplotlib.figure import Figure  # type: ignore

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": plot.name})
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    for (label, points), marker in zip(plot.lines.items(), "osD^vPX*"):
        if points:
            axes.plot(*zip(*points), marker=marker, markersize=4, label=label)
    axes.set(title=plot.title, xlabel=plot.x_label, ylabel=plot.y_label, yscale="log")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def draw(plot: Plot, folder: Path) -> None:
    """Draws in another process, since the peak memory of a program counts that of the process that started it."""
    folder.mkdir(exist_ok=True)
    painter = multiprocessing.Process(target=draw_here, args=(plot, folder / f"{plot.name}.svg"))
    painter.start()
    painter.join()
    if painter.exitcode != 0:
        raise Failure(f"could not draw {plot.name}.svg; it needs Matplotlib")
