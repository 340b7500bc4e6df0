"""What an experiment found, as text and as CSV files."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import isnan
from pathlib import Path

from cci_asp.io.atomic import write_atomically
from cci_asp.simulation.experiments.claims import CONTRASTS, Verdict
from cci_asp.simulation.experiments.design import STUDIES
from cci_asp.simulation.experiments.statistics import Cell, Estimate, Results, estimate

_Row = Sequence[object]
_SUMMARY = Estimate._fields[:-2]  # A test against zero means something only for a difference.


@dataclass(frozen=True, eq=False)
class Report:
    """The outcome of `experiment`.

    Attributes:
        folder: Where the tables and plots are.
        results: The measurements of all the trials in the folder.
        verdicts: The paper's claims beside our figures.
    """

    folder: Path
    results: Results
    verdicts: tuple[Verdict, ...]

    def __str__(self) -> str:
        lines = []
        for study in STUDIES:
            measurements = [each for each in self.results.records if each.study == study]
            if not measurements:
                continue
            graphs = len({each.graph for each in measurements})
            cut = sum(bool(each.measures["cut"]) for each in measurements)
            lines.append(
                f"{study}: {graphs:,} graphs, {len(measurements):,} runs, {cut:,} cut short"
            )
            for verdict in self.verdicts:
                if verdict.study == study:
                    word = "reproduced" if verdict.reproduced else "not reproduced"
                    lines += [f"  Paper: {verdict.paper}", f"  Here:  {verdict.ours} ({word})"]
            lines.append("")
        return "\n".join((*lines, f"All results are in {self.folder}"))

    def write_tables(self) -> None:
        """Write trials.csv, summary.csv, differences.csv and claims.csv."""
        for name, rows in (
            ("trials", _trials(self.results)),
            ("summary", _summary(self.results)),
            ("differences", _differences(self.results)),
            ("claims", (Verdict._fields, *self.verdicts)),
        ):
            write_atomically(self.folder / f"{name}.csv", _csv(rows))


def _trials(results: Results) -> Iterator[_Row]:
    measures = list(dict.fromkeys(cell.measure for cell in results.cells()))
    yield ("study", "graph", "rows", "algorithm", *measures)
    for each in results.records:
        yield (*each[:-1], *map(each.measures.get, measures))


def _summary(results: Results) -> Iterator[_Row]:
    yield (*Cell._fields, *_SUMMARY)
    for cell in results.cells():
        yield (*cell, *estimate(results.values(*cell))[: len(_SUMMARY)])


def _differences(results: Results) -> Iterator[_Row]:
    yield ("study", "rows", "first", "second", "measure", *Estimate._fields)
    pairs = [(claim.study, claim.first, claim.second, claim.measure) for claim in CONTRASTS]
    pairs += [(*pair[:3], "shd_by_ends") for pair in pairs if pair[3] == "shd"]
    for study, first, second, measure in dict.fromkeys(pairs):
        for rows in results.sizes(study):
            if results.values(study, rows, first, measure):
                key = (study, rows, first, second, measure)
                yield (*key, *results.difference(*key))


def _csv(rows: Iterable[_Row]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_field, row) for row in rows)
    return text.getvalue()


def _field(value: object) -> object:
    if isinstance(value, float):
        return None if isnan(value) else f"{value:.5g}"
    return value
