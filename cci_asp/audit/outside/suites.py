"""Suites of cases as folders, for code in any language: writing, answering and scoring them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from cci_asp.audit.atlas.discrepancies import Discrepancy, explained
from cci_asp.audit.atlas.judging import KEPT, Flaw, Grade, Judged, Ledger, Tally, grade
from cci_asp.audit.atlas.labellings import Labellings
from cci_asp.audit.atlas.model import AtlasModel
from cci_asp.audit.atlas.running import described, output_of
from cci_asp.audit.atlas.store import reach
from cci_asp.audit.atlas.touring import Tour
from cci_asp.audit.outside.answers import Failure, read_marks
from cci_asp.audit.outside.reports import SuiteReport
from cci_asp.audit.outside.suite_files import MANIFEST, Suite, case_files, matrix_text, put
from cci_asp.audit.outside.witnesses import witnesses
from cci_asp.audit.trials import plan_for, run_trials
from cci_asp.errors import InputError, LimitError
from cci_asp.io.atomic import new_folder
from cci_asp.language.program import PathLike, load_program
from cci_asp.running.plan import Plan
from cci_asp.running.progress import Progress
from cci_asp.running.workers import Workers

_ENDINGS = (".csv", ".amat.csv", ".tsv", ".txt")


def write_suite(
    folder: PathLike,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    witness: bool = False,
    vertices: int | None = None,
    labellings: int = 1,
    seed: int = 0,
    stage: str | int | None = None,
    cycles: bool | None = None,
    latent: bool | None = None,
    selection: bool | None = None,
    separation: str | None = None,
    time_limit: float = 600,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Suite:
    """Write cases to a new folder: by default, each independence model of up to 5 variables.

    Args:
        folder: It must be empty or not yet exist. It is written whole or not at all.
        pack: The pack whose assumptions the graphs meet.
        rules, without, stage: Changes to the pack, for a witness suite.
        witness: Write only a few graphs, among which each rule that is not implied is needed.
        vertices: How far to go in the atlas: by default 5, or for witnesses to its end.
        labellings, seed: How many labellings of each model to write, and the seed that draws them.
        cycles, latent, selection, separation: What the graphs may have. By default the pack says.
        time_limit: Seconds in all.
        jobs, scheduler: Local processes to use, or the address of a Dask scheduler.
        progress: Called with a phase, the models done and their total.

    Raises:
        InputError: The folder, a rule file or an option is faulty.
        LimitError: The time ran out.
    """
    program = load_program(pack, rules, without, stage=stage)
    if not witness and (program.choice.rules or program.choice.without):
        raise InputError("only a witness suite depends on the rules; add --witness, or drop them")
    if witness and labellings != 1:
        raise InputError("a witness suite has each graph once; drop --labellings or --witness")
    plan = plan_for(program, cycles, latent, selection, separation)
    assumptions = plan.assumptions
    if vertices is None:
        vertices = reach(assumptions) if witness else 5
    elif vertices == 1:
        raise InputError("vertices must be 2 or more, not 1")
    chosen = Labellings(assumptions.separation, drawn=labellings, all_up_to=0, seed=seed)
    tour = Tour(assumptions, vertices, time_limit, Workers(jobs, scheduler), progress, 50)
    cases: dict[str, tuple[str, ...]] = {}
    with new_folder(folder, last=MANIFEST) as draft:

        def add(files: dict[str, str], needs: tuple[str, ...] = ()) -> None:
            name = f"case-{len(cases) + 1:05}"
            cases[name] = needs
            put(draft / name, files)

        found, unneeded = witnesses(plan, tour) if witness else ([], [])
        for judged, needs in found:
            add(case_files(judged, assumptions.separation), needs)
        if not witness:
            for _, labelled in tour.through(partial(_model_files, chosen), least=2):
                for files in labelled:
                    add(files)
            if tour.checked_up_to < vertices:
                raise LimitError("the time limit came first; raise it, or lower --vertices")
        if not cases:
            raise InputError(f"no graph was found that needs a rule of pack {described(program)}")
        suite = Suite(described(program), assumptions, witness, cases, tuple(unneeded))
        put(draft, suite.files())
    return suite


def _model_files(
    labellings: Labellings, models: Sequence[AtlasModel]
) -> Iterator[list[dict[str, str]]]:
    for model in models:
        judged = (Judged(each.graph, each.ceiling, each.ceiling) for each in labellings.of(model))
        yield [case_files(each, labellings.separation) for each in judged]


def answer_suite(
    folder: PathLike,
    answers: PathLike,
    pack: PathLike = "cci",
    rules: Iterable[PathLike] = (),
    without: Iterable[str] = (),
    *,
    stage: str | int | None = None,
) -> None:
    """Run a pack on a suite, under the suite's assumptions, and write a new folder of answers.

    Raises:
        InputError: A folder, a rule file or a name is faulty.
    """
    suite = Suite.read(folder)
    plan = Plan(load_program(pack, rules, without, stage=stage), suite.assumptions)
    graphs = (suite.case(folder, name).graph for name in suite.cases)
    with new_folder(answers) as draft:
        for name, trial in zip(suite.cases, run_trials(plan, graphs), strict=True):
            put(draft, {f"{name}.csv": matrix_text(output_of(trial))})


def score_suite(folder: PathLike, answers: PathLike) -> SuiteReport:
    """Judge a folder that has a file for each case of a suite, such as `case-00001.csv`.

    An answer is a matrix in pcalg's coding, with or without names, or a graph in Tetrad's text
    format. One that is missing or malformed fails its case, and the others are still scored.

    Raises:
        InputError: The suite is damaged, or `answers` has no answer to it.
    """
    suite, given = Suite.read(folder), Path(answers).expanduser()
    try:
        present = {path.name.lower(): path for path in given.iterdir()}
    except OSError as error:
        raise InputError(f"{answers}: cannot read that folder: {error.strerror}") from None
    files = {
        name: [present[name + ending] for ending in _ENDINGS if name + ending in present]
        for name in suite.cases
    }
    if not any(files.values()):
        raise InputError(f"{os.fspath(answers)} has no answer, such as {next(iter(files))}.csv")
    ledger, failures, failed = Ledger(), dict[str, Discrepancy](), {}
    for name, needs in suite.cases.items():
        case = suite.case(folder, name)
        try:
            output = read_marks(
                _only(files[name], given / name),
                case.graph.observed,
                suite.assumptions.direct_edges,
            )
            graded = grade([case._replace(output=output)])
        except Failure as failure:
            found = Discrepancy("failure", case.graph, (str(failure),), subject=name)
            failures.setdefault(failure.cause, found)
            graded = Grade(replace(grade([case]).tally, found=0) + Tally(failures=1), {})
        ledger.enter(len(case.graph.observed), graded)
        if graded.tally.failures or any(suite.witness or f is not Flaw.MISS for f in graded.flawed):
            failed[name] = needs
    edges, marks, misses = (
        tuple(explained(flaw, each, suite.assumptions) for each in runs)
        for flaw, runs in ledger.flawed.items()
    )
    causes = tuple(failures.values())[:KEPT]
    return SuiteReport(
        suite.assumptions,
        ledger.by_size,
        edges,
        marks,
        misses,
        causes,
        suite.pack,
        suite.witness,
        failed,
    )


def _only(files: Sequence[Path], stem: Path) -> Path:
    if not files:
        raise Failure("missing", f"there is no {stem}.csv or {stem.name}.txt")
    if len(files) > 1:
        raise Failure("twice", f"{files[0]} and {files[1].name} both answer it; keep one")
    return files[0]
