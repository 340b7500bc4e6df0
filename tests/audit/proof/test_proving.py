from itertools import combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import cci_asp
from benchmarks.mutants import judge, mutants
from cci_asp import InputError, RuleError
from cci_asp.audit import Verdict, prove
from cci_asp.audit.proof import prover
from cci_asp.audit.proof.prover import Bounds, obligations
from cci_asp.audit.proof.restoring import ProverFault
from cci_asp.audit.trials import plan_for
from cci_asp.audit.truth import GRAPH_SHOWN, graph_program, guessed_graph, truth_file
from cci_asp.engine.solver import Problem, solve
from cci_asp.engine.solver.decoder import decode
from cci_asp.engine.solver.encoder import Code, fact
from cci_asp.graphs import true_maag, true_mark
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.separation import acyclify
from cci_asp.independence.oracle import Oracle
from cci_asp.language.files import RULES_ROOT
from cci_asp.language.program import load_program
from cci_asp.language.terms import Text, listed
from tests.cases import UNSOUND
from tests.rules.pack_checks import wrong_ends

NAMES = ["X1", "X2", "X3", "X4", "X5"]


def random_links(random):
    """Pin the solver's guess to a random graph."""
    selected = [v for v in range(5) if random.random() < 0.2]
    links = [f"selected({v})" for v in selected]
    for x, y in combinations(range(5), 2):
        links += [
            f"causes({a},{b})"
            for a, b in ((x, y), (y, x))
            if b not in selected and random.random() < 0.25
        ]
        if (x in selected) == (y in selected) and random.random() < 0.2:
            links.append(f"{'tied' if x in selected else 'confounded'}({x},{y})")
    forbid = (f":- {name}(X,Y), not pin({name}(X,Y))." for name in ("causes", "confounded", "tied"))
    return "".join(
        (
            *(f"pin({link}). :- not {link}." for link in links),
            *forbid,
            ":- selected(X), not pin(selected(X)).",
        )
    )


def atoms(model, name):
    return set(model[name])


@given(st.integers(0, 10**6), st.sampled_from(["d", "sigma"]))
def test_the_solvers_truth_is_pythons(seed, separation):
    program = [
        *graph_program(5, Assumptions(separation=separation)),
        Code(random_links(Random(seed))),
    ]
    program += [
        truth_file("connection.lp"),
        Code("traced(S,X) :- S = 0..31, vertex(X), S & 2**X = 0."),
    ]
    model = solve(
        Problem([*program, *GRAPH_SHOWN, Code("#show edge/2. #show truth/3. #show connected/3.")])
    )
    graph = guessed_graph(model, NAMES)
    maag, oracle = (
        true_maag(acyclify(graph) if separation == "sigma" else graph),
        Oracle(graph, separation),
    )
    assert {(NAMES[x], NAMES[y]) for x, y in atoms(model, "edge")} == maag.marks().keys()
    assert all(true_mark(graph, NAMES[x], NAMES[y]) == mark for x, y, mark in atoms(model, "truth"))
    assert atoms(model, "connected") == {
        (x, y, bits)
        for x, y in combinations(range(5), 2)
        for bits in range(32)
        if not bits & (1 << x | 1 << y) and not oracle.separated(x, y, bits)
    }


@given(st.integers(0, 10**6))
def test_the_solver_can_guess_exactly_the_minimal_separating_sets(seed):
    plan = plan_for(load_program(), None, None, None, None)
    (obligation,) = obligations(plan, "step2", Bounds(5, cuts=False))
    program = [*obligation.world(5, ()), *GRAPH_SHOWN]
    program += [
        Code(random_links(Random(seed))),
        Code("#show set(X,Y,N) : counted(pair(X,Y),5,N)."),
    ]
    model = solve(Problem(program, options=("--enum-mode=brave",)))
    oracle = Oracle(guessed_graph(model, NAMES))
    assert atoms(model, "set") == {
        (x, y, bits)
        for x, y in combinations(range(5), 2)
        for bits in range(32)
        if not bits & (1 << x | 1 << y)
        and oracle.separated(x, y, bits)
        and not any(oracle.separated(x, y, less) for less in range(bits) if less | bits == bits)
    }


@pytest.mark.parametrize(("pack", "rule"), [("cci", None), ("cci-plus", "plus")])
def test_every_rule_is_verified_on_five_variables(pack, rule):
    report = prove(rule, pack, vertices=5)
    assert report.verified
    assert "Sound for every such graph with up to 5 observed variables" in str(report)


def test_the_published_rule_7_is_refuted_by_a_graph_that_a_full_run_confirms():
    proof = prove("rule7", "cci-published", vertices=6).proofs["rule7"]
    assert (proof.verdict, proof.sound_up_to, proof.counterexample.full_run) == ("refuted", 5, True)
    graph = proof.counterexample.graph
    assert wrong_ends(cci_asp.oracle(graph, pack="cci-published"), graph)
    assert not wrong_ends(cci_asp.oracle(graph), graph)


@pytest.mark.parametrize("file", sorted(UNSOUND.glob("*.lp")), ids=lambda file: file.stem)
def test_each_unsound_reading_is_refuted(file):
    (rule,) = list(load_program(rules=[file]).files)[-1].rules
    (example,) = prove(rule, rules=[file], extend=False).counterexamples
    assert true_mark(example.graph, example.claim.a, example.claim.b) != example.claim.mark
    assert "One step goes wrong" in str(example)


def test_assumptions_narrow_the_proof():
    def verdict(**switches):
        report = prove(
            "assume_acyclic",
            rules=[UNSOUND / "assume_acyclic.lp"],
            vertices=4,
            extend=False,
            **switches,
        )
        return report.proofs["assume_acyclic"].verdict

    assert verdict(cycles=False, selection=False) == "verified"
    assert verdict(selection=False) == "refuted"


def test_a_rule_may_rely_on_what_earlier_stages_have_done(write):
    rule = [
        write(
            "orient(mine, K, J, tail) :- "
            "mark(I, J, arrow), mark(K, J, circle), I != K, not adjacent(I, K)."
        )
    ]
    proof = prove("mine", rules=rule, vertices=4).proofs["mine"]
    assert (proof.verdict, proof.note) == ("verified", "after the earlier stages")
    assert prove("mine", rules=rule, without=["step2", "step3"], vertices=4).counterexamples


@pytest.mark.parametrize(
    "body",
    [
        "mark(X, Y, circle), X > Y",
        "mark(X, Y, circle), Y = 2",
        "mark(X, Y, circle), p(Z), not node(Z). p(other). p(V) :- node(V)",
        "mark(X, Y, circle), sepset(X, A, S), sepset(Y, B, S), A != B",
        "mark(X, Y, circle), sepset(X, Z, S), not independent(Y, Z, S)",
        "mark(X, Y, circle), dependent(X, Y, plus(_, _))",
        "mark(X, Y, circle), supsep(Y, X, _, _)",
        "mark(X, Y, circle), #count { Z : adjacent(Z, Y) } = 3",
        "mark(X, Y, circle), tier(X, A), tier(Y, B), A < B",
    ],
)
def test_no_form_of_rule_escapes_refutation(write, body):
    rule = write(f"orient(mine, X, Y, tail) :- {body}.")
    assert prove("mine", rules=[rule], vertices=4, extend=False).counterexamples


def test_a_proof_is_vacuous_if_the_rule_cannot_fire():
    report = prove("rule7", vertices=3)
    assert report.with_verdict(Verdict.VACUOUS) == ["rule7"]
    assert not report.verified
    assert "vacuous" in str(report)


def test_a_time_limit_leaves_the_rule_undecided():
    proof = prove("rule6", vertices=9, time_limit=0.5).proofs["rule6"]
    assert (proof.verdict, proof.note) == ("undecided", "stopped at the time limit")


def test_a_model_that_python_cannot_confirm_is_never_shown(monkeypatch):
    def lying(problem, quota):
        if fact("vertices", 2).head not in (
            getattr(each, "head", 0) for each in problem.statements
        ):
            return None
        atoms = ("causes(0,1)", "adjacent(now,0,1)", "mark(now,0,1,tail)", "mark(now,1,0,circle)")
        return decode(4, f"({listed(each for atom in atoms for each in (atom, Text('')))})")

    monkeypatch.setattr(prover, "solve", lying)
    with pytest.raises(ProverFault, match=r"mark\(0,1,tail\) is false"):
        prove("rule5")


def test_dropping_a_needed_literal_is_refuted_and_dropping_a_guard_is_not():
    verdicts = {
        mutant.dropped: judge(mutant, 4)
        for mutant in mutants(load_program())
        if mutant.clause.rule == "rule1_arrow"
    }
    assert verdicts["not triangulated(I,J,K)"].startswith("refuted")
    assert verdicts["mark(I,J,arrow)"].startswith("refuted")
    assert verdicts["mark(J,K,circle)"].startswith("verified")


def test_bad_requests_are_refused(write):
    with pytest.raises(InputError, match="between 2 and 9"):
        prove(vertices=40)
    with pytest.raises(InputError, match="unknown rule"):
        prove("rule77")
    with pytest.raises(RuleError, match="non-edge"):
        prove("mine", rules=[write("orient(mine, I, K, tail) :- supsep(I, _, K, _).")], vertices=4)


@pytest.mark.parametrize(("excess", "verdict"), [("> 0.", "verified"), (">= 0.", "refuted")])
def test_a_rule_that_sums_is_judged_on_the_sum(write, excess, verdict):
    text = (RULES_ROOT / "cci-plus" / "cliques.lp").read_text().replace("> 0.", excess)
    path = write(text.replace("plus_cliques", "mine"))
    report = prove("mine", "cci-plus", [path], vertices=4, extend=False)
    assert report.proofs["mine"].verdict == verdict
