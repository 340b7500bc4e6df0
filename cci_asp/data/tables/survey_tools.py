"""What survey tools add to the answers: further header rows, and columns of their own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_IMPORT_ID = re.compile(r"""\{ ?["']?ImportId["']? ?: ?["']?([^"',}]*)""")
_QUALTRICS = re.compile(
    r"(start|end|recorded)date|status|responsetype|ipaddress|progress|durationinseconds|finished"
    r"|response(id|set)|recipient(lastname|firstname|email)|external(data)?reference|userlanguage"
    r"|location(latitude|longitude|accuracy)|distributionchannel"
    r"|q(recaptcha|relevantid|ballotbox|duplicaterespondent|unanswered|straightlining|url)\w*"
    r"|qtotalduration|\w+(firstclick|lastclick|pagesubmit|clickcount|operatingsystem)"
)
_DISPLAY_ORDER = re.compile(r".+_DO(_.+)?")
_REDCAP = re.compile(
    r"redcap_\w+|record_id|Record ID|Event Name|Repeat Inst(rument|ance)|Data Access Group"
    r"|Survey (Identifier|Timestamp)|Complete\?(\.\d+)?"
)
_REDCAP_FORM = re.compile(r"[a-z0-9_]+_(complete|timestamp)")
_LIMESURVEY = frozenset({"id", "submitdate", "lastpage", "startlanguage", "seed", "token"})

_LEAST_SIGNS = 3
"""A study may have its own "Status" or "Progress", but hardly three of Qualtrics' names."""

_LOWEST_HEADER = 10
"""An export's header is among so many first rows, even if someone has added a title."""


class QualtricsHeader(NamedTuple):
    """The rows that open a Qualtrics export. `texts` are the questions, and `ids` their keys."""

    line: int
    names: list[str]
    texts: list[str]
    ids: list[str]
    last_line: int

    def is_own(self, position: int) -> bool:
        """Tell whether a column is Qualtrics' record of the response, rather than an answer."""
        name, text, key = (
            row[position] if position < len(row) else ""
            for row in (self.names, self.texts, self.ids)
        )
        if re.fullmatch(r"V\d+", name) and not key.startswith("QID"):  # The legacy format.
            return bool(_QUALTRICS.fullmatch(_letters(text))) or text in ("Name", "EmailAddress")
        return _is_qualtrics(name) and not re.fullmatch(r"QID\d+(_\d+|_TEXT)?", key)


def qualtrics_header(rows: Sequence[tuple[int, list[str]]]) -> QualtricsHeader | None:
    """Recognise the three rows of a text export, or the two of a workbook or a legacy export."""
    top = rows[:_LOWEST_HEADER]
    for place, (line, cells) in enumerate(top[1:], 1):
        keys = [match[1] if (match := _IMPORT_ID.match(cell)) else "" for cell in cells]
        if sum(map(bool, keys)) > sum(map(bool, cells)) / 2:
            whole = place > 1 and sum(map(bool, top[place - 2][1])) >= sum(map(bool, keys))
            texts = top[place - 1][1] if whole else []
            return QualtricsHeader(*top[place - 1 - whole], texts, keys, line)
    for names, (line, texts) in pairwise(top):
        if len(names[1]) == len(texts):
            header = QualtricsHeader(*names, texts, [], line)
            signs = (header.is_own(i) and _is_qualtrics(text) for i, text in enumerate(texts))
            if sum(signs) >= _LEAST_SIGNS:
                return header
    return None


def bookkeeping(names: Sequence[str]) -> dict[str, str]:
    """Return the columns that a survey tool added for its own use, each with the tool's name."""
    if len(own := [name for name in names if _is_qualtrics(name)]) >= _LEAST_SIGNS:
        return dict.fromkeys(own, "Qualtrics")
    if {"submitdate", "lastpage"} <= set(names):
        return {name: "LimeSurvey" for name in names if name in _LIMESURVEY}
    own = [name for name in names if _REDCAP.fullmatch(name) or _REDCAP_FORM.fullmatch(name)]
    ends_a_form = names[-1].endswith("_complete") or names[-1].startswith("Complete?")
    if ends_a_form or any(name.startswith("redcap_") for name in own) or len(own) >= _LEAST_SIGNS:
        return dict.fromkeys(own, "REDCap")
    return {}


def _is_qualtrics(name: str) -> bool:
    return bool(_QUALTRICS.fullmatch(_letters(name)) or _DISPLAY_ORDER.fullmatch(name))


def _letters(name: str) -> str:
    """Drop what differs between the exports: "Duration (in seconds)", "Duration__in_seconds_"."""
    return re.sub(r"[\W_]", "", name.lower())
