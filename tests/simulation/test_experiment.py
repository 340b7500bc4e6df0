import csv
import shutil
import sys

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import cci_asp
from cci_asp.cli import app
from cci_asp.graphs import Edge, Mark, PartialGraph
from cci_asp.simulation import compare, experiment, random_model
from cci_asp.simulation.experiments.claims import judge
from cci_asp.simulation.experiments.design import SIZES
from cci_asp.simulation.experiments.panel import random_panel, time_errors, wave_of
from cci_asp.simulation.experiments.replicates import Measurement
from cci_asp.simulation.experiments.statistics import Results

SMALL = {"vertices": 8, "sizes": (500, 5000), "plots": False, "budget": 20_000}


def untimed(report):
    return [
        (*record[:-1], {name: v for name, v in record.measures.items() if name != "seconds"})
        for record in report.results.records
    ]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return experiment(tmp_path_factory.mktemp("experiment"), graphs=2, **SMALL)


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished.folder, tmp_path / "copy")


@pytest.mark.parametrize("graph", [0, 1], ids=["run alone", "run together"])
def test_a_record_is_what_discover_and_compare_give(finished, graph):
    seed = (0, 1, graph)
    model = random_model(8, seed=seed)
    data, names = model.sample(5000, seed)[:500], model.graph.observed
    result = cci_asp.discover(data, 0.01, pack="ccd", strategy="paper", names=names)
    scores = compare(result, model.graph)
    (record,) = (r for r in finished.results.records if r[:4] == ("cyclic", graph, 500, "CCD"))
    assert (record.measures["shd"], record.measures["true_marks"]) == (
        scores.shd,
        scores.true_marks,
    )
    assert ("seconds" in record.measures) == (graph == 0)


def test_the_share_is_that_of_fcis_marks_which_cci_has_too(tmp_path):
    shares = []
    for number in range(8):
        graph = random_model(cyclic=False, seed=(0, 0, number)).graph
        fci, cci = (cci_asp.oracle(graph, pack=pack).to_amat() > 1 for pack in ("fci", "cci"))
        if fci.any():
            shares.append(100 * cci[fci].mean())
    report = experiment(tmp_path, "oracle", 8, plots=False)
    assert report.results.values("oracle", None, "CCI", "share") == pytest.approx(shares)
    assert min(shares) < max(shares)


def test_the_summary_holds_the_means_of_the_trials(finished):
    trials, summary = (
        list(csv.DictReader((finished.folder / name).read_text().splitlines()))
        for name in ("trials.csv", "summary.csv")
    )
    wanted = {"study": "acyclic", "rows": "5000", "algorithm": "RFCI"}.items()
    values = [float(row["shd"]) for row in trials if wanted <= row.items()]
    (row,) = (row for row in summary if wanted <= row.items() and row["measure"] == "shd")
    assert (int(row["graphs"]), float(row["mean"])) == (2, np.mean(values))


def test_resuming_runs_only_what_is_missing(finished, folder):
    (folder / "trials" / "acyclic-000001.json").unlink()
    steps = []
    resumed = experiment(folder, graphs=2, progress=lambda *step: steps.append(step), **SMALL)
    assert steps == [("acyclic", 2, 2)]
    assert untimed(resumed) == untimed(finished)


def test_the_number_of_jobs_does_not_matter(finished, tmp_path):
    shared = experiment(tmp_path, "cyclic", 2, jobs=2, **SMALL)
    assert untimed(shared) == [record for record in untimed(finished) if record[0] == "cyclic"]


@pytest.mark.parametrize(
    "change", [{"seed": 1}, {"sizes": (500,)}, {"strategy": "robust"}, {"without": ["step3"]}]
)
def test_other_settings_are_refused(folder, change):
    with pytest.raises(cci_asp.InputError, match=f"were run with {next(iter(change))}"):
        experiment(folder, graphs=2, **SMALL | change)


def test_a_damaged_trial_is_named(folder):
    (folder / "trials" / "cyclic-000000.json").write_text("[[1]]")
    with pytest.raises(cci_asp.InputError, match=r"cyclic-000000\.json: damaged"):
        experiment(folder, graphs=2, **SMALL)


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "settings.json").write_text("mine")
    with pytest.raises(cci_asp.InputError, match="holds files but no experiment"):
        experiment(tmp_path, graphs=1, **SMALL)
    assert (tmp_path / "settings.json").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"studies": ["cylic"]}, "did you mean 'cyclic'"),
        ({"graphs": 0}, "graphs must be"),
        ({"sizes": [3]}, "a sample size must be"),
        ({"sizes": []}, "at least one sample size"),
        ({"vertices": 1}, "vertices must be"),
        ({"without": ["rule99"]}, "unknown rule"),
        ({"jobs": 0}, "jobs must be"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments, message):
    with pytest.raises(cci_asp.InputError, match=message):
        experiment(tmp_path / "new", **arguments)
    assert not (tmp_path / "new").exists()


def test_each_study_gets_a_plot(folder):
    pytest.importorskip("matplotlib")
    experiment(folder, graphs=2, **SMALL | {"plots": True})
    plots = {path.stem: path.read_bytes()[:4] for path in folder.glob("*.png")}
    assert plots == dict.fromkeys(("cyclic", "acyclic", "oracle", "panel"), b"\x89PNG")


def test_without_matplotlib_the_tables_are_still_written(folder, monkeypatch):
    (folder / "summary.csv").unlink()
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.warns(cci_asp.CciWarning, match='"plots" extra'):
        experiment(folder, graphs=2, **SMALL | {"plots": True})
    assert (folder / "summary.csv").exists()


def test_the_command_prints_the_claims(tmp_path):
    arguments = ["--study", "oracle", "--graphs", "4", "--no-plots", "-o", str(tmp_path)]
    output = CliRunner().invoke(app, ["experiment", *arguments]).output
    assert "oracle: 4 graphs, 8 runs, 0 cut short" in output
    assert "Paper: CCI orients 89.98%" in output


def test_a_claim_is_judged_by_a_paired_test_at_each_size():
    noise = np.random.default_rng(0).normal(size=(3, 40))
    shd = {
        "CCI": 10 * noise[0],
        "FCI": 10 * noise[0] + noise[1] - 2,
        "RFCI": 10 * noise[0] + noise[2],
    }
    results = Results(
        Measurement("acyclic", graph, rows, algorithm, {"shd": value})
        for rows in SIZES
        for algorithm, values in shd.items()
        for graph, value in enumerate(values)
    )
    gap = results.difference("acyclic", 500, "FCI", "CCI", "shd")
    reference = stats.ttest_rel(shd["FCI"], shd["CCI"])
    assert (gap.t, gap.p) == pytest.approx((reference.statistic, reference.pvalue))
    # FCI is lower; so it does differ; RFCI is not lower; and the gap is over the paper's.
    assert [verdict.reproduced for verdict in judge(results)] == [True, False, False, False]


def test_no_effect_in_a_panel_runs_backwards():
    model = random_panel((3,))
    graph = model.graph
    assert {wave_of(effect) - wave_of(cause) for cause, effect in graph.edges} == {0, 1}
    effects = {(graph.vertices[j], graph.vertices[i]) for i, j in np.argwhere(model.coefficients)}
    assert effects == set(graph.edges)


def test_only_a_tail_at_the_later_wave_is_a_backward_claim():
    edges = (
        Edge("A_1", "A_2", Mark.ARROW, Mark.TAIL),
        Edge("A_3", "A_2", Mark.TAIL, Mark.CIRCLE),
        Edge("A_1", "A_3", Mark.TAIL, Mark.ARROW),
        Edge("B_1", "A_1", Mark.TAIL, Mark.ARROW),
    )
    assert time_errors(PartialGraph(("A_1", "A_2", "A_3", "B_1"), edges)) == {
        "backward_edges": 1,
        "backward_tails": 2,
        "forward_edges": 1,
        "edges_across_waves": 3,
    }
