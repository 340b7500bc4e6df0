from dataclasses import replace

from cci_asp import Edge, Mark
from cci_asp.io.listing import legend


def test_the_text_shows_shares_absent_pairs_conflicts_and_cuts(troubled):
    text, seen = str(troubled), troubled.bootstrap
    for edge in map(Edge.forward, troubled.edges):
        line = next(line for line in text.splitlines() if line.startswith(f"  {edge}"))
        shares = (
            seen.edge_share(edge.a, edge.b),
            seen.mark_share(edge.b, edge.a, edge.mark_a),
            seen.mark_share(edge.a, edge.b, edge.mark_b),
        )
        flag = [] if edge.confirmed else ["(unconfirmed)"]
        chances = troubled.confidence(edge.b, edge.a), troubled.confidence(edge.a, edge.b)
        assert line.split()[3:] == [
            *(f"{share:.0%}" for share in shares),
            f"{troubled.strength(edge.a, edge.b):+.2f}",
            *("-" if chance is None else f"{chance:.2f}" for chance in chances),
            *flag,
        ]
    assert "%  {}, {}".format(*troubled.resampled_only()[0]) in text
    assert str(troubled.conflicts[0]) in text
    assert "Incomplete: a limit cut" in text


def test_a_name_cannot_steer_the_terminal(bare):
    text = str(bare(["\x1b[2J", "B"], [Edge("\x1b[2J", "B", Mark.TAIL, Mark.ARROW)]))
    assert "\x1b" not in text
    assert r"\x1b[2J --> B" in text


def test_the_legend_follows_the_assumptions(odd_names):
    def undirected(*assumed):
        return legend(replace(odd_names, settings={"assumed": list(assumed)}))["A --- B"]

    assert undirected() == "a shared feedback loop, or both cause selection"
    assert undirected("no_selection") == "a shared feedback loop"
    assert undirected("acyclic") == "both cause selection"
