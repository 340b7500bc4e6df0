"""What the value labels of an SPSS, Stata or SAS file say about a column of codes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from cci_asp.data.dataset import Floats
from cci_asp.data.tables.cells import Column
from cci_asp.data.tables.numerals import MISSING
from cci_asp.data.tables.orders import is_refusal, known_order, number_text
from cci_asp.text.names import tidy

_BATTERY = 3
"""So many columns with the same labels are the items of one scale."""

_DEGREE = re.compile(
    r"\b(very|somewhat|slightly|moderate(ly)?|extremely|strongly|at all|a lot|a little|low|high"
    r"|mild|severe|never|always|sehr|eher|etwas)\b",
    re.IGNORECASE,
)


class Codebook:
    """The value labels, levels of measurement and declared missing values, by variable."""

    def __init__(
        self,
        labels: Mapping[str, Mapping[Any, object]],
        measures: Mapping[str, str],
        missing: Mapping[str, Sequence[Mapping[str, Any]]],
    ) -> None:
        self.labels = {
            name: {code: tidy(str(text)) for code, text in own.items() if tidy(str(text))}
            for name, own in labels.items()
        }
        self.measures, self.missing = measures, missing
        self.sharing = Counter(frozenset(own.items()) for own in self.labels.values())

    def decode(self, name: str, cells: Floats | list[str], column: Column) -> object:
        """Return the codes if they are ordered values, and their labels if they are not."""
        labels = self.labels[name]
        if isinstance(cells, list):
            gone = {span["lo"] for span in self.missing.get(name, ())}
            return np.array(["" if cell in gone else labels.get(cell, cell) for cell in cells], "O")
        if not labels:
            return cells
        cells = column.blanked(cells)
        cells[np.isin(cells, [code for code in labels if labels[code] in column.missing])] = np.nan
        codes = np.unique(cells[~np.isnan(cells)]).tolist()
        declined = [code for code in codes if code in labels and is_refusal(labels[code])]
        answers = [code for code in codes if code not in declined]
        unordered = column.declared or self._are_categories(name, answers)
        texts = [labels.get(code) or number_text(code) for code in answers]
        restated = any(len(order.order(texts)) == len(texts) for order in column.orders)
        if restated or unordered or _against_their_codes(labels, answers):
            column.declared |= unordered
            spelled = _spelled(labels, codes)
            return np.array([spelled.get(cell, "") for cell in cells.tolist()], "O")
        cells[np.isin(cells, declined)] = np.nan
        column.declined = [labels[code] for code in declined]
        if sum(code in labels for code in answers) > 1:
            column.scale = dict(zip(answers, texts, strict=True))
        return cells

    def _are_categories(self, name: str, codes: Sequence[float]) -> bool:
        """SPSS calls small whole numbers nominal unless told otherwise, and Stata cannot tell."""
        labels, measure = self.labels[name], self.measures.get(name, "unknown")
        if measure in ("ordinal", "scale") or not all(code in labels for code in codes):
            return False
        texts = [labels[code] for code in codes]
        if len(codes) <= 2:  # Two values serve every test as numbers, and have either order.
            return measure == "nominal" and not known_order(texts)
        in_battery = self.sharing[frozenset(labels.items())] >= _BATTERY
        numbered = all(labels[code] == number_text(code) for code in codes[1:-1])
        graded = sum(bool(_DEGREE.search(text)) for text in texts) > 1
        return not (in_battery or numbered or graded or known_order(texts))


def _spelled(labels: Mapping[Any, str], codes: Sequence[float]) -> dict[float, str]:
    """Return each code's text. A label that two codes share, or that spells a gap, has both."""
    counts, spelled = Counter(labels.values()), {}
    for code in codes:
        text = labels.get(code) or number_text(code)
        spelled[code] = (
            f"{text} [{number_text(code)}]" if counts[text] > 1 or text in MISSING else text
        )
    return spelled


def _against_their_codes(labels: Mapping[Any, str], codes: Sequence[float]) -> bool:
    """Tell whether codes scramble a known order, as they do if they were given by alphabet."""
    if not all(code in labels for code in codes):
        return False
    if not (order := known_order([labels[code] for code in codes])):
        return False
    steps = [b - a for a, b in pairwise(order.values[labels[code]] for code in codes)]
    return min(steps) < 0 < max(steps)
