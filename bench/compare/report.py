"""What a section found, and its place in the documentation."""
from __future__ import annotations

import math
import operator
from dataclasses import dataclass, field
from typing import Optional, Sequence

from timing import Failure, Run

RELATIONS = {"<": operator.lt, "≤": operator.le, "≥": operator.ge, ">": operator.gt, "=": operator.eq}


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

    def line(self) -> str:
        measured = "no answer in time" if self.value is None else number(self.value) + self.unit
        wanted = f"{self.relation} {self.bound:g}{self.unit}"
        return f"{'met   ' if self.met else 'MISSED'} {measured:>10}  {wanted:<11} {self.figure.replace('`', '')}"


@dataclass
class Plot:
    name: str
    title: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]


@dataclass
class Report:
    targets: list[Target] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)
    headline: str = ""  # for the part `<!-- SECTION headline -->` of the README

    def target(self, figure: str, value: float, relation: str, bound: float, unit: str, *rests_on: Run) -> None:
        known = all(done.finished for done in rests_on)
        self.targets.append(Target(figure, value if known else None, relation, bound, unit))

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.blocks.append(table(headings, rows))

    def plot(self, plot: Plot) -> None:
        self.plots.append(plot)
        self.blocks.append(f"![{plot.title}](plots/{plot.name}.svg)")


def with_part(page: str, name: str, text: str) -> str:
    """The page with `text` between `<!-- name -->` and `<!-- end -->`, if it has such a part."""
    mark = f"<!-- {name} -->\n"
    if mark not in page:
        return page
    before, _, rest = page.partition(mark)
    _, end, after = rest.partition("<!-- end -->")
    if not end:
        raise Failure(f"the part `{mark.strip()}` has no `<!-- end -->`")
    return f"{before}{mark}\n{text}\n\n{end}{after}"
