"""Settles how a data set is to be tested: by which test, and on rows or on blocks of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cci_asp.data.dataset import Dataset, Table
from cci_asp.errors import InputError
from cci_asp.independence.auto import choose_test
from cci_asp.independence.choose import AUTO, check_table, test_name, test_notes
from cci_asp.independence.serial import Serial
from cci_asp.running.testers import Criterion
from cci_asp.search.testers import Tester

_AVERAGED = {"fisher-z": "values", "rank": "scores", "normal-scores": "scores"}
"""The scale on which each test is linear, and so holds for means of rows as well."""


@dataclass(frozen=True)
class Sample:
    """Data, and the tester that is ready for them.

    Attributes:
        criterion: Its test is never "auto".
        block: How many rows of the input each row of `dataset` stands for.
        inflation: The factor by which serial rows overstate the evidence of a test.
    """

    dataset: Dataset
    criterion: Criterion
    tester: Tester
    notes: tuple[str, ...]
    block: int = 1
    inflation: float = 1


def prepare(dataset: Dataset, criterion: Criterion, serial: bool = False) -> Sample:
    """Choose the test if that is left open, and deal with serial rows or point them out."""
    notes, name = dataset.notes, test_name(criterion.test)
    built_in = isinstance(criterion.test, str)
    if built_in and name == AUTO:
        name, reasons = choose_test(dataset)
        criterion, notes = replace(criterion, test=name), notes + reasons
    notes += test_notes(criterion.test, dataset)
    if not built_in or not isinstance(dataset, Table):
        if serial:
            lack = "a covariance matrix has none" if built_in else f"the test {name} holds its own"
            raise InputError(f"{dataset.source}: --serial joins successive rows, but {lack}")
        return Sample(dataset, criterion, criterion.tester(dataset), notes)
    found, block = Serial.of(dataset), 1
    if serial:
        check_table(name, dataset)  # Means would hide what the test must refuse.
        signed = all(len(labels) <= 2 for labels in dataset.categories.values())
        scale = _AVERAGED.get(name) if signed and not dataset.has_gaps else None
        dataset, block, note = found.blocks(dataset, scale)
        notes, found = (*notes, note), Serial.of(dataset)
    elif found.columns:
        notes += (found.warning(),)
    return Sample(
        dataset, criterion, criterion.tester(dataset), notes, block, found.inflation(dataset)
    )
