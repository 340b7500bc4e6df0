"""Files that a release wrote or read still open whole.

saved/536c180/ was made with that commit, from simulated data. Its files are never regenerated.
Beside each result, NAME.explained.txt has what `explain` said of every pair.
"""

import csv
import json
import shutil
from itertools import combinations
from pathlib import Path

import pytest

import cci_asp
from cci_asp.audit import check_rules
from cci_asp.simulation import experiment

SAVED = Path(__file__).parent / "saved" / "536c180"
RESULTS = ["ceiling", "knowledge", "pack", "rules", "unconfirmed"]


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAVED, tmp_path / "saved"))


def saved(name):
    return json.loads((SAVED / "results" / f"{name}.json").read_text("utf-8"))


def restricted(new, old):
    """Return a JSON value without the fields, at any depth, that the old one does not have."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: restricted(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(restricted, new, old))
    return new


def conclusions(document):
    """Return what a run concluded and by which rules, without the wording and the line numbers."""

    def claims(derivations):
        return {(each["a"], each["b"], each["mark"], each["rule"]) for each in derivations}

    return {
        "edges": {(e["a"], e["b"], e["mark_a"], e["mark_b"]) for e in document["edges"]},
        "claims": claims(document["derivations"]),
        "conflicts": claims(r for conflict in document["conflicts"] for r in conflict["reasons"]),
        "underlines": {(u["a"], u["middle"], u["b"], u["style"]) for u in document["underlines"]},
        "assumed": document["settings"]["assumed"],
    }


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_loses_no_value_when_loaded_and_saved(name):
    cci_asp.load(f"results/{name}.json").save("again.json")
    written, document = json.loads(Path("again.json").read_text("utf-8")), saved(name)
    assert written["format"] >= document.pop("format")
    assert restricted(written, document) == document


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_explains_every_pair_as_it_did(name):
    result = cci_asp.load(f"results/{name}.json")
    pairs = combinations(result.nodes, 2)
    text = "".join(f"=== {a} | {b}\n{result.explain(a, b)}\n" for a, b in pairs)
    assert text == Path(f"results/{name}.explained.txt").read_text("utf-8")


@pytest.mark.parametrize("name", RESULTS)
@pytest.mark.parametrize("format", ["text", "lp", "dot", "amat", "edges", "edges-tsv"])
def test_a_result_can_be_written_in_other_formats(name, format):
    result = cci_asp.load(f"results/{name}.json")
    text = result.render(format)
    assert {n for edge in result.edges for n in (edge.a, edge.b) if n not in text} == set()


@pytest.mark.parametrize(
    ("name", "observed", "latent", "selection", "edges"),
    [
        (
            "plain",
            "A;B;C;D;E;F;G;two words, quoted;größe;alone",
            "L",
            "S",
            "A>B;B>C;C>B;D>C;L>größe;L>two words, quoted;D>größe;E>größe;F>G;A>S;"
            "two words, quoted>S",
        ),
        ("tetrad", "A;B;C;D", "L", "S", "A>B;B>C;C>B;D>C;L>A;L>D;A>S"),
        (
            "simulated",
            "X2;X4;X5;X6;X7;X8",
            "X1",
            "X3",
            "X1>X5;X1>X8;X2>X3;X3>X8;X4>X8;X5>X2;X5>X3;X8>X5",
        ),
    ],
    ids=["plain", "tetrad", "simulated"],
)
def test_a_graph_file_gives_the_same_graph(name, observed, latent, selection, edges):
    graph = cci_asp.read_graph(f"graphs/{name}.txt")
    assert graph.observed == tuple(observed.split(";"))
    assert (graph.latent, graph.selection) == ((latent,), (selection,))
    assert set(graph.edges) == {tuple(edge.split(">")) for edge in edges.split(";")}


def test_a_knowledge_file_gives_the_same_statements_and_marks():
    result = cci_asp.discover("table.csv", test="fisher-z", knowledge="knowledge.txt")
    now, then = json.loads(result.render("json")), saved("knowledge")
    statements = then["settings"]["knowledge"]
    assert restricted(now["settings"]["knowledge"], statements) == statements
    assert conclusions(now) == conclusions(then)


def test_a_rule_file_passes_the_check_and_concludes_the_same():
    assert set(check_rules(["rules.lp"])) == {"leaf", "last_circle", "still_apart"}
    result = cci_asp.oracle("graphs/plain.txt", rules=["rules.lp"])
    assert conclusions(json.loads(result.render("json"))) == conclusions(saved("rules"))


def test_a_pack_folder_concludes_the_same():
    result = cci_asp.oracle("graphs/plain.txt", pack="pack")
    assert conclusions(json.loads(result.render("json"))) == conclusions(saved("pack"))


def test_an_experiment_resumes_and_keeps_its_finished_trials():
    """A folder is tied to the version, and to the text of the rules that its studies run."""

    def trials(folder):
        with (folder / "trials.csv").open(encoding="utf-8", newline="") as table:
            return list(csv.DictReader(table))

    folder = Path("experiment")
    (folder / "trials.csv").unlink()
    experiment(folder, ["cyclic", "oracle"], 2, sizes=[100], vertices=6, plots=False)
    before, after = trials(SAVED / "experiment"), trials(folder)
    # The rows hold running times, so a trial that was run again would differ.
    assert restricted([row for row in after if row["graph"] == "0"], before) == before
    assert sum(row["graph"] == "1" for row in after) == len(before)
