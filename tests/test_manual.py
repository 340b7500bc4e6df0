"""The commands of each page run as printed, in the folder that `cci-asp examples` writes."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cci_asp
from tests.cases import ROOT

PAGES = [ROOT / "README.md", *sorted({*ROOT.glob("docs/*.md")} - {ROOT / "docs" / "tutorial.md"})]
BLOCK = re.compile(r"```(sh|python)\n(.*?)```", re.DOTALL)

NEVER = re.compile(
    r"study\.csv|^(pip|make|cvc5|cci-asp examples) |benchmarks/"
    r"|experiment -o (?!quick)|--graphs \d{3}|--vertices 7"
)
"""A reader's own file, the set-up, and the campaigns behind the figures."""

SLOW = re.compile(r"audit|prove(?!.*--program)|repair|suggest|bootstrap|experiment|kci|suite")

FAILS = re.compile(r"[Rr]efuted|[Ss]tatus 1|cci-published")
"""Where the page says that a command finds a counterexample."""


def steps(page):
    """Yield what is to run. Once a step is left out for time, so is the rest of its block."""
    for language, text in BLOCK.findall(page.read_text()):
        for step in [text] if language == "python" else text.replace("\\\n", "").splitlines():
            if SLOW.search(step) and not os.environ.get("WHOLE_MANUAL"):
                break
            if step.strip() and not NEVER.search(step):
                yield language, step


@pytest.mark.filterwarnings("ignore::cci_asp.CciWarning")
@pytest.mark.parametrize("page", [p for p in PAGES if any(steps(p))], ids=lambda page: page.name)
def test_a_page_runs_as_printed(page, run, monkeypatch):
    assert run("examples", "tour")[0] == 0
    monkeypatch.chdir("tour")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {"cci_asp": cci_asp}
    for language, step in steps(page):
        if language == "python":
            exec(step, names)
            continue
        words = shlex.split(step, comments=True)
        if words[0] == "cci-asp" and not {">", "|", "&&"} & set(words):
            status, _, errors = run(*words[1:])
        else:
            done = subprocess.run(step, shell=True, capture_output=True, text=True, check=False)
            status, errors = done.returncode, done.stderr
        assert status == bool(FAILS.search(step) and "repair" not in words), (step, errors)
        assert "Traceback" not in errors


def test_the_examples_overwrite_nothing(run, write):
    write("mine", "tour/data.csv")
    assert run("examples", "tour")[0] == 2
    assert run("examples", "tour/data.csv/tour")[0] == 2
    assert Path("tour/data.csv").read_text() == "mine"
