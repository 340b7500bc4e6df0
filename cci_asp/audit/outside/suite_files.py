"""The files of a suite."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from cci_asp.audit.atlas.judging import Judged
from cci_asp.audit.outside.answers import Failure, read_marks
from cci_asp.audit.outside.calling import queries
from cci_asp.audit.outside.covariance import SAMPLE_SIZE, WEAKEST, exact_correlations
from cci_asp.errors import InputError
from cci_asp.graphs.assumptions import Assumptions
from cci_asp.graphs.partial import PartialGraph
from cci_asp.io.graph_files import graph_text, read_graph
from cci_asp.language.program import PathLike
from cci_asp.text.decoding import read_text

MANIFEST, FORMAT = "suite.json", 1

_README = """\
Test cases for causal discovery, written by cci-asp for pack {pack}.
Graphs may have: {assumptions}.

Each case is a folder:

  graph.txt           the true graph
  independences.csv   every independence among its observed variables: x, y, and the set, with
                      spaces between its members. Whatever is not listed is a dependence
  covariance.csv      the exact covariance of a linear model with just those independences
  covariance.txt      the same in Tetrad's format
  expected.csv        the marks to find
  ceiling.csv         the marks common to all graphs with those independences; no other is sound

Fisher's z on the covariance is a perfect test, with n = {rows} and alpha = 0.01: each partial
correlation is zero up to rounding, or at least {weakest} in size.

Put an answer for each case in one folder. It is either case-00001.csv, a matrix in pcalg's coding,
or case-00001.txt, a graph in Tetrad's text format. In a matrix, row i and column j have the mark
at j: 0 no edge, 1 circle, 2 arrowhead, 3 tail. Then run:

  cci-asp suite score THIS_FOLDER ANSWERS
"""


@dataclass(frozen=True)
class Suite:
    """What a suite holds.

    Attributes:
        witness: Whether its cases ask for the marks of the pack, so that a miss fails them.
        cases: The name of each case's folder, with the rules that it needs.
        unneeded: The rules for which a witness suite has no case, since none was found.
    """

    pack: str
    assumptions: Assumptions
    witness: bool
    cases: Mapping[str, tuple[str, ...]]
    unneeded: tuple[str, ...] = ()

    @classmethod
    def read(cls, folder: PathLike) -> Suite:
        """Read the manifest of a suite.

        Raises:
            InputError: If it is missing or damaged.
        """
        path = Path(folder) / MANIFEST
        if not path.expanduser().is_file():
            raise InputError(f"{folder}: not a suite, since it has no {MANIFEST}")
        text = read_text(path)
        try:
            stored = json.loads(text)
            if stored["format"] != FORMAT:
                raise InputError(f"it has format {stored['format']}, and this version reads 1")
            cases = {name: tuple(map(str, needs)) for name, needs in stored["cases"].items()}
            if not cases or any(Path(name).name != name or name != name.lower() for name in cases):
                raise InputError("it must list cases, each by the name of a folder in lower case")
            assumptions = Assumptions(**stored["assumptions"])
            unneeded = tuple(stored["unneeded"])
            return cls(str(stored["pack"]), assumptions, bool(stored["witness"]), cases, unneeded)
        except (ValueError, TypeError, AttributeError, KeyError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(f"{path}: cannot read the suite: {cause}") from None

    def case(self, folder: PathLike, name: str) -> Judged:
        """Read a case, with the expected marks as its output.

        Raises:
            InputError: If a file of it is missing or damaged.
        """
        place = Path(folder) / name
        graph = read_graph(place / "graph.txt")
        try:
            expected, ceiling = (
                read_marks(place / file, graph.observed) for file in ("expected.csv", "ceiling.csv")
            )
        except Failure as failure:
            raise InputError(f"the suite is damaged: {failure}") from None
        return Judged(graph, expected, ceiling, None if expected == ceiling else expected, name)

    def files(self) -> dict[str, str]:
        """Return the text of the files that stand beside the cases."""
        readme = _README.format(**vars(self), rows=SAMPLE_SIZE, weakest=WEAKEST)
        manifest = json.dumps({"format": FORMAT, **asdict(self)}, indent=1)
        return {MANIFEST: f"{manifest}\n", "README.txt": readme}


def case_files(judged: Judged, separation: str) -> dict[str, str]:
    """Return the text of each file of a case, whose output is what is expected."""
    graph, names = judged.graph, judged.graph.observed
    statements = (
        (names[x], names[y], " ".join(names[each] for each in given))
        for x, y, given in queries(graph, separation)
    )
    matrix = exact_correlations(graph, separation).tolist()
    triangle = (row[:count] for count, row in enumerate(matrix, 1))
    return {
        "graph.txt": graph_text(graph),
        "independences.csv": _lines([("x", "y", "given"), *statements], ","),
        "covariance.csv": _lines([names, *matrix], ","),
        "covariance.txt": _lines([[SAMPLE_SIZE], names, *triangle], "\t"),
        "expected.csv": matrix_text(judged.output),
        "ceiling.csv": matrix_text(judged.ceiling),
    }


def matrix_text(graph: PartialGraph) -> str:
    """Write marks in pcalg's coding, under the names."""
    return _lines([graph.nodes, *graph.to_amat().tolist()], ",")


def _lines(rows: Iterable[Iterable[object]], delimiter: str) -> str:
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def put(folder: Path, files: Mapping[str, str]) -> None:
    """Write files in the draft of a `new_folder`."""
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8", "backslashreplace", newline="\n")
