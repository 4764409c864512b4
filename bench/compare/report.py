"""What a section found, and its place in the page."""
from __future__ import annotations

import math
import operator
import re
from dataclasses import dataclass, field
from typing import Optional, Sequence

from timing import Failure, Run

RELATIONS = {"<": operator.lt, "≤": operator.le, "≥": operator.ge, ">": operator.gt, "=": operator.eq}
TARGET_HEADINGS = ("Section", "Figure", "Measured", "Target", "Met")


def number(value: float) -> str:
    """Three significant digits, and no exponent."""
    if value == int(value) or abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:.{2 - math.floor(math.log10(abs(value)))}f}"


def milliseconds(done: Optional[Run]) -> str:
    if done is None:
        return "not built"
    return ("" if done.finished else "> ") + number(done.seconds * 1000)


def mebibytes(done: Run) -> str:
    return number(done.peak_bytes / 2**20)


def table_row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join([table_row(headings), "|---" * len(headings) + "|", *map(table_row, rows)])


@dataclass(frozen=True)
class Target:
    figure: str
    value: Optional[float]  # None if a run that it rests on did not finish
    relation: str
    bound: float
    unit: str

    @property
    def met(self) -> bool:
        return self.value is not None and bool(RELATIONS[self.relation](self.value, self.bound))

    def cells(self) -> list[str]:
        measured = "no answer in time" if self.value is None else number(self.value) + self.unit
        return [self.figure, measured, f"{self.relation} {self.bound:g}{self.unit}", "yes" if self.met else "**no**"]


@dataclass
class Plot:
    name: str
    title: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]
    logarithmic: bool = True


@dataclass
class Report:
    targets: list[Target] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)

    def target(self, figure: str, value: float, relation: str, bound: float, unit: str, *rests_on: Run) -> None:
        known = all(done.finished for done in rests_on)
        self.targets.append(Target(figure, value if known else None, relation, bound, unit))

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.blocks.append(table(headings, rows))

    def plot(self, plot: Plot) -> None:
        self.plots.append(plot)
        self.blocks.append(f"![{plot.title}](plots/{plot.name}.svg)")


def region(page: str, name: str) -> re.Match[str]:
    found = re.search(rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", page, re.DOTALL)
    if not found:
        raise Failure(f"the page has no part from `<!-- {name} -->` to `<!-- end -->`")
    return found


def with_region(page: str, name: str, text: str) -> str:
    old = region(page, name)
    return f"{page[:old.start()]}\n{text}\n\n{page[old.end():]}"


def updated(page: str, section: str, order: Sequence[str], report: Report, footer: str) -> str:
    """The page with one section's figures and targets replaced. The targets stay in the order of the sections."""
    old_rows = region(page, "targets")[0].splitlines()
    rows = [table(TARGET_HEADINGS, [])]
    for name in order:
        link = f"[{name}](#{name})"
        if name == section:
            rows += [table_row([link, *target.cells()]) for target in report.targets]
        else:
            rows += [row for row in old_rows if row.startswith(f"| {link} |")]
    return with_region(with_region(page, "targets", "\n".join(rows)), section, "\n\n".join([*report.blocks, footer]))
