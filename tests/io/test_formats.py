import pytest

from cci_asp import InputError
from cci_asp.io.formats import WRITERS, choose_format, render


@pytest.mark.parametrize(
    ("format", "path", "chosen"),
    [
        (None, None, "text"),
        (None, "Report.HTML", "html"),
        (None, "graph.csv", "edges"),
        (None, "graph.amat.csv", "amat"),
        (None, "graph.tetrad.txt", "tetrad"),
        ("amat", "graph.csv", "amat"),
        ("edges", "graph.tsv", "edges-tsv"),
    ],
)
def test_the_name_decides_and_then_the_longest_extension(format, path, chosen):
    assert choose_format(format, path) == chosen


@pytest.mark.parametrize(
    ("format", "path", "message"),
    [("tetard", None, "did you mean 'tetrad'"), (None, "graph.docx", "cannot tell the format")],
)
def test_an_unknown_format_is_refused(format, path, message):
    with pytest.raises(InputError, match=message):
        choose_format(format, path)


@pytest.mark.filterwarnings("ignore:dagitty")
@pytest.mark.parametrize("format", WRITERS)
def test_every_format_copes_with_a_graph_without_edges(bare, format):
    if format in ("svg", "png", "html"):
        pytest.importorskip("pygraphviz")
    content = render(bare(["left", "right"]), format)
    assert {"png": b"PNG", "edges": "mark_a", "edges-tsv": "mark_a"}.get(format, "left") in content
