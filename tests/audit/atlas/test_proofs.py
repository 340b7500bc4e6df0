"""`prove --complete`, `--implied` and `--same-as`."""

import json
import shlex

import pytest

import cci_asp
from cci_asp.audit import Verdict, prove_complete, prove_implied, prove_same
from cci_asp.audit.atlas import coverage
from cci_asp.audit.atlas.rivals import Contest, removable
from cci_asp.audit.atlas.touring import Tour
from cci_asp.errors import WorkerError
from cci_asp.graphs import true_mark
from cci_asp.language.program import load_program

HALF_OF_STEP_2 = "orient(mine, I, J, arrow) :- collider(I, J, K), I < 3."
"""Of four vertices, it forgets only the last."""


def replays(run, output):
    """Run the commands that a report printed, and return their outputs."""
    commands = output.partition("replay it with: ")[2].splitlines()[0].split(" && ")
    outcomes = [run(*shlex.split(command)[1:]) for command in commands]
    assert [status for status, _, _ in outcomes] == [0] * len(commands)
    return [text for _, text, _ in outcomes]


@pytest.mark.parametrize(("pack", "vertices"), [("pc", 5), ("fci", 4)])
def test_a_complete_pack_is_verified(run, pack, vertices):
    status, output, _ = run("prove", "--complete", "--pack", pack, "--vertices", vertices)
    assert status == 0
    assert f"the ceiling on every such graph with up to {vertices} observed" in output


@pytest.mark.parametrize(
    ("options", "edge"), [((), "X2 --> X3"), (("--pack", "fci", "--without", "rule3"), "X1 o-> X3")]
)
def test_the_smallest_miss_replays(run, options, edge):
    status, output, _ = run("prove", "--complete", "--vertices", 4, *options)
    assert (status, "Not complete" in output) == (1, True)
    assert [edge in text for text in replays(run, output)] == [False, True]


@pytest.mark.parametrize("end", ["0, 1", "1, 0"])
def test_a_mark_that_is_true_by_luck_is_false_of_the_graph_that_is_shown(write, end):
    # One of the two is true of the atlas's graph for an edge.
    rule = write(f"orient(mine, {end}, arrow) :- mark({end}, circle).")
    report = prove_complete(rules=[rule], vertices=2)
    (false,) = report.false_marks
    assert (report.verdict, report.misses) == (Verdict.REFUTED, ())
    assert [true_mark(false.graph, *end) for end in false.ends] == ["tail"]
    assert cci_asp.oracle(false.graph, rules=[rule]).mark(*false.ends[0]) == "arrow"


def test_a_search_that_leaves_an_edge_is_refuted():
    report = prove_complete("pc", latent=True, vertices=5)
    assert report.false_edges[0].output.edge(*report.false_edges[0].ends[0])
    assert "does not find the true edges" in str(report)


def test_a_miss_in_one_labelling_is_found(write):
    mine = {"rules": [write(HALF_OF_STEP_2)], "without": ["step2"], "stage": 1}
    assert prove_complete("fci", **mine, vertices=3).verdict is Verdict.VERIFIED
    assert prove_complete("fci", **mine, vertices=4).misses[0].ends[0][0] == "X4"
    assert prove_same("fci", "fci", **mine, vertices=4).verdict is Verdict.REFUTED


def test_labellings_that_were_not_run_leave_the_verdict_open(run, write, monkeypatch):
    monkeypatch.setattr(coverage, "ALL_UP_TO", 3)
    rule = write("orient(mine, I, J, arrow) :- collider(I, J, K), I < K.")
    command = ("prove", "--complete", "--pack", "fci", "--rules", rule, "--vertices", 4)
    status, output, _ = run(*command)
    assert (status, "Undecided beyond 3 observed variables: a rule orders" in output) == (3, True)
    assert run(*command, "--labellings", 24)[0] == 0


@pytest.mark.parametrize("question", [["--complete"], ["--implied"], ["--same-as", "fci"]])
def test_a_time_limit_leaves_the_verdict_open(run, question):
    status, output, _ = run("prove", *question, "--pack", "fci", "--time-limit", 1e-6)
    assert (status, "the time limit came first" in output) == (3, True)


def test_each_rule_is_implied_or_has_a_graph_that_needs_it():
    report = prove_implied(vertices=4)
    assert list(report.differences) == [
        "step3", "step5", "step5_tail", "step6", "rule1", "rule1_tail", "rule1_arrow", "rule6",
    ]  # fmt: skip
    assert (report.fired["step2"], report.fired["rule4"]) == (17, 0)
    for rule, needed in report.differences.items():
        assert cci_asp.oracle(needed.graph).edges == needed.output.edges
        assert cci_asp.oracle(needed.graph, without=[rule]).edges == needed.expected.edges


def test_a_rule_is_implied_only_while_those_that_cover_it_stay(run):
    assert run("prove", "--implied", "--rule", "step2", "--vertices", 4)[0] == 0
    status, output, _ = run("prove", "--implied", "--rule", "step2", "--without", "step3")
    assert (status, "needed   on 3 observed variables" in output) == (1, True)
    assert [" o-> X" in text for text in replays(run, output)] == [True, False]


def test_a_rule_that_only_contests_a_mark_is_not_implied(write):
    rule = write("orient(mine, I, J, tail) :- collider(I, J, _).")
    assert prove_implied("mine", rules=[rule], stage=1, vertices=3).verdict is Verdict.REFUTED


def test_a_rule_whose_questions_serve_another_is_not_implied(write):
    asking = write(
        "ask(I, K, plus(S,J)) :- unshielded(I, J, K), sepset(I, K, S).\n"
        "orient(idle, I, J, tail) :- mark(I, J, circle), not node(I).",
        "asking.lp",
    )
    reading = write(
        "orient(mine, I, J, arrow) :- unshielded(I, J, K), sepset(I, K, S), "
        "dependent(I, K, plus(S,J))."
    )
    report = prove_implied("idle", "fci", [asking, reading], ["step2"], vertices=3)
    assert report.verdict is Verdict.REFUTED


def test_a_rule_for_ancestry_is_not_called_implied(write):
    rule = write("conclude(mine, Y, X, non_ancestor) :- mark(X, Y, arrow).")
    assert "mine" not in prove_implied(rules=[rule], vertices=2).verdicts
    with pytest.raises(cci_asp.InputError, match="only marks are compared"):
        prove_implied("mine", rules=[rule])


def test_the_parts_of_a_rule_are_also_left_out_together():
    assert removable(load_program("pc"))[:4] == [
        "collider", "collider_arrow", "collider_tail", "one_way",
    ]  # fmt: skip


def test_packs_agree_or_differ(run):
    assert run("prove", "--same-as", "cci-published", "--vertices", 4)[0] == 0
    status, output, _ = run("prove", "--same-as", "cci-plus")
    assert status == 1
    assert ["X2 --> X3" in text for text in replays(run, output)] == [False, True]


def test_reports_are_saved_as_json_and_as_pictures(run, tmp_path):
    outputs = ("-o", "report.json", "-o", "miss.dot", "-o", "miss.txt")
    status, output, _ = run("prove", "--complete", "--vertices", 4, "--format", "json", *outputs)
    report = json.loads(output)
    assert (status, report["verdict"], report["by_size"]["4"]["misses"]) == (1, "refuted", 1)
    assert report == json.loads((tmp_path / "report.json").read_text())
    graph = cci_asp.read_graph(tmp_path / "miss.txt")
    assert cci_asp.ceiling(graph).to_amat().tolist() == report["misses"][0]["expected"]
    assert "is missed" in (tmp_path / "miss.dot").read_text()


def test_the_report_is_the_same_for_any_number_of_jobs():
    reports = [prove_implied(pack="pc", vertices=4, jobs=jobs) for jobs in (1, 2)]
    assert reports[0].to_dict() == reports[1].to_dict()


def test_lost_workers_leave_an_undecided_report(monkeypatch):
    def lost_at_four(self, models):
        if models[0].size == 4:
            raise WorkerError("lost")
        return original(self, models)

    original = Contest._on_models
    monkeypatch.setattr(Contest, "_on_models", lost_at_four)
    with pytest.raises(WorkerError) as lost:
        prove_same("cci")
    assert "Undecided beyond 3 observed variables: the workers were lost" in str(
        lost.value.finished
    )


def test_progress_counts_the_models_of_each_size():
    calls = []
    tour = Tour(load_program().pack.assumptions, 4, progress=lambda *call: calls.append(call))
    assert len(list(tour.through(iter))) == 35
    assert calls[-2:] == [("models of 4", 0, 27), ("models of 4", 27, 27)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--complete --vertices 7", "between 1 and 6, where the atlas ends"),
        ("--complete --implied", "--implied cannot be combined with --complete"),
        ("--complete --rule rule1 --no-extend", "combined with --rule or --no-extend"),
        ("--same-as fci --any-size", "cannot be combined with --any-size"),
        ("--same-as fcl", "did you mean 'fci'?"),
        ("--implied --rule rule11", "unknown rule 'rule11'"),
        ("--implied --labellings 0", "labellings must be 1 or more"),
        ("--labellings 2", "--labellings applies only with --complete"),
    ],
)
def test_bad_options_are_refused(run, options, message):
    status, _, errors = run("prove", *options.split())
    assert (status, message in errors) == (2, True), errors
