import pytest

from cci_asp.audit.synthesis.editing import Statement
from cci_asp.language.clauses import holds
from cci_asp.language.files import rule_file

NEW = holds("new", 1).opposite


def statement(text, number=0):
    return Statement(rule_file("a.lp", text), number)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("p :- q.  % Why.", "p :- q, not new(1).  % Why."),
        ("p.", "p :- not new(1)."),
        ("p :- q(X) : r(X).", "p :- q(X) : r(X); not new(1)."),
        ('%* é. *% p("é.") :- q %* , *% .', '%* é. *% p("é.") :- q, not new(1) %* , *% .'),
        (f"p :-\r\n  {'q' * 90}.\r\n", f"p :-\r\n  {'q' * 90},\r\n  not new(1).\r\n"),
    ],
)
def test_a_literal_is_added_and_all_else_stays(before, after):
    assert statement(before).adding(NEW) == after


@pytest.mark.parametrize(
    ("before", "place", "after"),
    [
        ("p :- q, r, s.", 0, "p :- r, s."),
        ("p :- q, r; s.", 2, "p :- q, r."),
        ("p :- q.", 0, "p :- #true."),
        ("p :- q, % One, two.\n  r.", 1, "p :- q  % One, two.\n  ."),
        ("p :- q % One, two.\n, r.", 0, "p :-  % One, two.\n  r."),
    ],
)
def test_a_dropped_literal_takes_a_comma_and_no_comment(before, place, after):
    assert statement(before).replacing(place) == after


def test_directives_do_not_count_as_statements():
    text = "#const n = 1. [override]\na.\n#show a/0.\nb :- a, n < 2."
    assert statement(text, 1).replacing(1, NEW) == text.replace("n < 2", "not new(1)")
