"""A file is read as plain clingo reads it."""

import pytest

from cci_asp import RuleError
from cci_asp.language.parsing import parse
from tests.engine.plain_clingo import plain_atoms


@pytest.mark.parametrize(
    "text",
    [
        '%* the "old *% a. %* rule" *%',
        "%* %* *% a. *% b.",
        "%* 5% *% a.\n *% b.",
        "%**% a. #! b.\nc.",
        'a(2 *%* times *% 3). b("%* #include \\" %").',
        "a(1^3, 1?2, 3&5, 1+2, 1-2, 2*3, 7/2, 7\\2, 2**3, -1, ~1, |1-5|, -2**2, 1- -1, 0x1f).",
        'a((), (1,), (1,2), -(1,2), -b, f(), "\\\\\\né", #inf, #sup, _c, d\').',
        "a(X) :- X = 1..5, 1 < X <= 4, X != 3, X >= 2, 9 > X, not X = 4, #true, not #false.",
        "q(1..3). a(A,B,C,D,E) :- A = #count{X: q(X)}, B = #sum{-X: q(X)}, "
        "C = #sum+{X-2: q(X)}, D = #min{X: q(X)}, #max{X: q(X)} = E.",
        "q(1). a :- 1 { q(X): q(X); not q(2) } 2, not not q(1), not 2 < #count{ : q(1); 1; 2:}.",
    ],
)
def test_the_clauses_mean_what_the_text_means(text):
    written = "\n".join(map(str, parse("mine.lp", text).clauses))
    assert plain_atoms(written) == plain_atoms(text) != set()


def test_a_percent_sign_does_not_leave_a_comment_open_for_ever():
    assert list(map(str, parse("mine.lp", "%* 50% sure *% a.").clauses)) == ["a."]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%* open\n\n", "never closed"),
        ('a("open).', "string is not closed"),
        ('a("\\t").', "may escape only"),
        ("a.\0 b.", "unexpected character"),
        ("#program base(k).", "not allowed"),
        ("a :- &theory { }.", "theory atoms"),
        ("#const k = 1. #const k = 2.", "redefinition of constant"),
        ("#const a = b. #const b = a.", "cyclic constant"),
    ],
)
def test_what_cannot_be_honoured_is_refused_with_its_line(text, cause):
    with pytest.raises(RuleError, match=rf"mine\.lp:2: .*{cause}"):
        parse("mine.lp", f"% Fine.\n{text}")
