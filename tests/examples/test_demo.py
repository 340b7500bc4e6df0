import runpy
import sys
from pathlib import Path

import cci_asp

DEMO = runpy.run_path(str(Path(__file__).parents[2] / "examples/demo.py"))


def test_the_demo_recovers_what_an_oracle_finds_with_only_the_core_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    DEMO["main"]()
    printed = capsys.readouterr().out
    graph = cci_asp.CausalGraph.from_edges(
        DEMO["EFFECTS"], vertices=DEMO["MEASURED"], latent=["genes"]
    )
    listed = printed.split("confidence\n")[1].split("\n\n")[0].splitlines()
    edges = [str(edge.forward()) for edge in cci_asp.oracle(graph).edges]
    assert [" ".join(line.split()[:3]) for line in listed] == edges
    assert "stress, insomnia, fatigue: they share a feedback loop" in printed
    assert "Tail at insomnia, by " in printed
