"""Each rewrite of one file, by what it leaves and by what plain clingo makes of that."""

import pytest

from cci_asp import RuleError
from cci_asp.language.parsing import parse
from cci_asp.language.passes import Pass, rewritten
from tests.engine.plain_clingo import plain_atoms


def after(last, text):
    """Return the clauses after a pass, having checked that they mean what the text does."""
    written = " ".join(map(str, rewritten(parse("mine.lp", text), last)))
    facts = " q(1;2;f(1,2)). r(1,2;2,2)."
    assert plain_atoms(written + facts) == plain_atoms(text + facts)
    return written


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("#const k = 1. p(k, k(), k(2)). k.", "p(1,1,k(2)). k."),
        ("#const a = b + 1. #const b = 2. p(a * 2).", "p(((2+1)*2))."),
        ("#const k = 1. [override] #const k = 2. [default] p(k).", "p(1)."),
        ("#const k = 1. #const k = 2. [override] #const k = 3. p(k).", "p(2)."),
        ('#const k = 1. p("k") :- #count { k: q(k) } = k.', 'p("k") :- 1 = #count { 1: q(1) }.'),
    ],
)
def test_constants_are_filled_in(text, expected):
    assert after(Pass.CONSTANTS, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(1;2,3).", "p(1). p(2,3)."),
        ("p :- not q(f((1;3),2)).", "p :- not q(f(1,2)). p :- not q(f(3,2))."),
        ("p(X) :- X = (1;2).", "p(X) :- X = 1. p(X) :- X = 2."),
        ("p :- (0;1) = { q(1) }.", "p :- 0 = { q(1): #true }. p :- 1 = { q(1): #true }."),
        ("p :- r(X,(1;2)): r(X,_).", "p :- r(X,(1;2)): r(X,_)."),
        ("p :- r(X,2;X,3): q(X;X,X).", "p :- r(X,2;X,3): q(X;X,X)."),
        ("p(N) :- N = #count { (1;2): q(1) }.", "p(N) :- N = #count { (1;2): q(1) }."),
    ],
)
def test_pools_are_split_only_where_they_make_separate_rules(text, expected):
    assert after(Pass.POOLS, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(1..2).", "p(Within) :- Within = (1..2)."),
        ("p :- not q(2..3).", "p :- Within = (2..3); not q(Within)."),
        ("p :- r(Within,1..2).", "p :- Within1 = (1..2); r(Within,Within1)."),
        ("p :- q(1..3): r(_,_).", "p :- q((1..3)): r(_,_)."),
    ],
)
def test_intervals_get_a_variable_of_their_own(text, expected):
    assert after(Pass.INTERVALS, text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p :- q(f(_,_)).", "p :- q(f(Some,Some1))."),
        ("p(Some) :- r(Some,_).", "p(Some) :- r(Some,Some1)."),
        ("p :- not r(_,1).", "p :- not r(_,1)."),
    ],
)
def test_anonymous_variables_are_named_unless_negated(text, expected):
    assert after(Pass.ANONYMOUS, text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"p({','.join(['(1;2)'] * 14)}).", "more than 10,000 rules"),
        ("".join(f"#const c{n} = f(c{n + 1},c{n + 1}). " for n in range(14)) + "p(c0).", "too far"),
        ("#const c = f(c). p(c).", "defined by itself"),
        (f"p({'+'.join('1' * 200)}).", "nests more than"),
    ],
)
def test_a_rewrite_that_would_explode_is_refused(text, cause):
    with pytest.raises(RuleError, match=rf"mine\.lp:2: .*{cause}"):
        rewritten(parse("mine.lp", f"\n{text}"))
