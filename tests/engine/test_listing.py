"""The printed program of a round or a proof runs in plain clingo, and does what the engine did."""

import clingo
import pytest

import cci_asp
from cci_asp import InputError
from cci_asp.language.passes import Pass
from tests.cases import TRACE, UNSOUND, graph
from tests.engine.plain_clingo import plain_atoms, plain_models

# It shadows the library, and needs every pass.
MINE = """#const few = 2.
collider(X, Y, Z) :- adjacent(X, Y), adjacent(Y, Z).
orient(mine, X, Y, tail) :- mark(X, Y, circle), mark(Y, X, (arrow; tail)), collider(X, Y, _),
    not mark(Y, 0..few, tail), sepset(Y, _, empty).
orient(mine, X, Y, tail) :- required(Y, X).
"""


def claims(program, names):
    found = set()
    for atom in map(clingo.parse_term, plain_atoms(program)):
        if atom.name in ("orient", "put"):
            x, y, mark = atom.arguments[-3:]
            found.add((names[x.number], names[y.number], mark.name))
    return found


@pytest.mark.parametrize("after", Pass)
def test_every_round_gives_its_marks_after_every_pass(write, after):
    result = cci_asp.oracle(TRACE, rules=[write(MINE)])
    derivations = result.evidence.derivations.values()
    assert "mine" in {each.rule for each in derivations}
    for round in {each.round for each in derivations}:
        open_ends = {(d.a, d.b) for d in derivations if d.round >= round}
        open_ends |= {end for end, mark in result.marks().items() if mark == "circle"}
        claimed = claims(result.program(round, after), sorted(result.nodes))
        assert {claim for claim in claimed if claim[:2] in open_ends} == {
            (d.a, d.b, d.mark) for d in derivations if d.round == round
        }


@pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")
def test_each_pass_shows_in_the_program(write):
    result = cci_asp.oracle(graph("1>3 2>3 4>5 5>6 7>8"), rules=[write(MINE)], max_depth=0)
    last = 5 + next(n for n in range(9) if "step 7" in result.program(n + 5))
    bodies = [result.program(last, after).partition("\n")[2] for after in Pass]
    assert len(set(bodies)) == len(Pass)
    assert all(plain_models(body) for body in bodies)


@pytest.mark.parametrize("after", Pass)
def test_a_proof_has_a_model_exactly_if_the_rule_is_unsound(run, after):
    def models(rule):
        arguments = ("--rules", UNSOUND / "assume_acyclic.lp", "--rule", rule, "--vertices", 4)
        status, program, _ = run("prove", *arguments, "--program", "--after", after)
        assert status == 0
        return len(plain_models(program))

    assert (models("assume_acyclic"), models("rule1_arrow")) == (1, 0)


def test_the_command_prints_a_round(run, write):
    status, program, _ = run("oracle", write('A -> C\n"B\\"" -> C', "g.txt"), "--program", 1)
    assert status == 0
    assert {atom[:3] for atom in plain_atoms(program)} == {"put"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("oracle", "g.txt", "--program", 99), "no round 99"),
        (("oracle", "g.txt", "--program", 1, "--after", "pool"), "did you mean 'pools'"),
        (("oracle", "g.txt", "--after", "pools"), "add --program"),
        (("prove", "--program"), "choose it with --rule"),
    ],
)
def test_bad_requests_are_refused(run, write, arguments, cause):
    write("A -> B", "g.txt")
    status, _, errors = run(*arguments)
    assert status == 2
    assert cause in errors


def test_a_loaded_result_has_no_programs(tmp_path):
    cci_asp.oracle(TRACE).save(tmp_path / "r.json")
    with pytest.raises(InputError, match="fresh result"):
        cci_asp.load(tmp_path / "r.json").program(1)
