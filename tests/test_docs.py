"""The tutorial runs as printed, and the docs match the product."""

import re
import shlex

import nbformat
import pytest
from nbclient import NotebookClient

import cci_asp
from cci_asp.language import reference
from cci_asp.language.program import load_program
from tests.cases import ROOT

NOTEBOOKS = sorted(ROOT.glob("docs/notebooks/*.ipynb"))
PAGES = [ROOT / "README.md", *sorted({*ROOT.glob("docs/*.md")} - {ROOT / "docs" / "index.md"})]
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def test_the_tutorial_runs_as_printed(run, write):
    """A block after `name`: is that file. In a transcript, ... stands for anything."""
    commands = 0
    for name, language, text in BLOCK.findall((ROOT / "docs" / "tutorial.md").read_text()):
        if language == "python":
            defined = {}
            exec(text, defined)
            assert [test() for key, test in defined.items() if key.startswith("test_")]
        elif language == "console":
            for entry in text.split("$ cci-asp ")[1:]:
                command, _, expected = entry.partition("\n")
                _, output, errors = run(*shlex.split(command))
                parts = (re.escape(" ".join(part.split())) for part in expected.split("..."))
                assert re.fullmatch(".*".join(parts), " ".join((output + errors).split())), (
                    output + errors
                )
                commands += 1
        else:
            write(text, name)
    assert commands >= 6


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_shows_pictures(path, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(path, 4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("<svg" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


def test_the_citation_names_this_version():
    assert f"\nversion: {cci_asp.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_reference_has_the_tables_of_the_vocabulary():
    text = (ROOT / "docs" / "vocabulary.md").read_text()
    assert reference.inputs_table() in text
    assert reference.outputs_table() in text


def test_the_reference_lists_every_predicate_of_the_library():
    text = (ROOT / "docs" / "vocabulary.md").read_text()
    library = {
        c.head.name for f in load_program().files if f.path.startswith("lib/") for c in f.clauses
    }
    assert [name for name in library if f"`{name}(" not in text] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    text = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text] == []


def test_every_report_shows_as_its_text_in_a_notebook():
    reports = [name for name in cci_asp.audit.__all__ if name.endswith("Report")]
    assert reports
    assert [n for n in reports if not hasattr(getattr(cci_asp.audit, n), "_repr_html_")] == []
