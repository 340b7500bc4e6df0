"""The commands `discover`, `oracle` and `explain`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import cci_asp
from cci_asp.cli import options, terminal

Columns = list[str] | None


def discover(
    data: Annotated[
        str, Argument(metavar="DATA", help="A table or a covariance file; - is standard input.")
    ],
    more: Annotated[
        list[str] | None,
        Argument(metavar="[MORE]...", help="Tables of further conditions. Each gets a context."),
    ] = None,
    alpha: Annotated[float, Option(metavar="A", help="The level of each test.")] = 0.01,
    test: Annotated[
        str, Option(metavar="NAME", help="auto, fisher-z, rank, normal-scores, g2, mixed or rcot.")
    ] = "auto",
    serial: Annotated[
        bool, Option("--serial", help="Successive rows are correlated, as in a time series.")
    ] = False,
    confidence: Annotated[
        bool, Option(help="Estimate for each mark the chance that it is true.")
    ] = True,
    min_confidence: Annotated[
        float | None, Option(metavar="P", help="Withhold marks with a lower confidence.")
    ] = None,
    strategy: options.Strategy = "robust",
    knowledge: options.Knowledge = None,
    context: options.Contexts = None,
    selection_bias: options.SelectionBias = None,
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    max_depth: options.MaxDepth = None,
    budget: options.Budget = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Cut searches after this long; orient what is found."),
    ] = None,
    seed: options.Seed = 0,
    bootstrap: Annotated[
        int, Option(metavar="N", help="Count how often edges and marks recur in N resamples.")
    ] = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    format: options.Format = None,
    output: options.Outputs = None,
    program: options.Program = None,
    after: options.After = None,
    columns: Annotated[
        Columns, Option(metavar="A,B", help="Use only these columns; * is a wildcard.")
    ] = None,
    exclude: Annotated[Columns, Option(metavar="A,B", help="Leave these columns out.")] = None,
    categorical: Annotated[
        Columns, Option(metavar="A,B", help="Columns of unordered categories.")
    ] = None,
    order: Annotated[
        Columns,
        Option(
            metavar="LOW,..,HIGH",
            help="Answers in their order; A,B=LOW,..,HIGH is for those columns. Repeatable.",
        ),
    ] = None,
    names: Annotated[Columns, Option(metavar="A,B", help="Names for all the columns.")] = None,
    missing: Annotated[
        str | None, Option(metavar="HOW", help="listwise (default) or testwise deletion.")
    ] = None,
    missing_values: Annotated[
        Columns,
        Option(
            metavar="CELL",
            help="A further code for missing; A,B=CELL in those columns. Repeatable.",
        ),
    ] = None,
    n: Annotated[
        int | None,
        Option("--n", metavar="ROWS", help="DATA is a covariance matrix of this many rows."),
    ] = None,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="The code page of a text file.")
    ] = None,
    delimiter: Annotated[
        str | None, Option(metavar="CHAR", help="One character, tab or space.")
    ] = None,
    decimal: Annotated[str | None, Option(metavar="CHAR", help="The decimal mark.")] = None,
    header_row: Annotated[
        int | None, Option(metavar="LINE", help="The line of names; 0 if none.")
    ] = None,
    data_row: Annotated[
        int | None, Option(metavar="LINE", help="The line where the data start.")
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="A workbook's sheet.")] = None,
) -> None:
    """Learn a causal graph from data."""
    terminal.check_pass(after, program is not None)
    terminal.check_outputs(format, output, data, *(more or ()), knowledge, *(rules or ()))
    reading: dict[str, Any] = {
        "columns": columns,
        "exclude": exclude,
        "categorical": categorical,
        "order": order,
        "names": names or None,
        "missing": missing,
        "missing_values": missing_values,
        "n": n,
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "header_row": header_row,
        "data_row": data_row,
        "sheet": sheet,
    }
    deliver = partial(_deliver, format=format, outputs=output, program=program, after=after)
    with terminal.salvaging(deliver), terminal.progress_bar() as progress:
        result = cci_asp.discover(
            [data, *more] if more else data,
            alpha,
            test,
            pack,
            rules or (),
            options.names(without),
            stage=stage,
            strategy=strategy,
            knowledge=knowledge,
            contexts=context or (),
            selection_bias=selection_bias,
            max_depth=max_depth,
            budget=budget,
            time_limit=time_limit,
            serial=serial,
            confidence=confidence,
            min_confidence=min_confidence,
            seed=seed,
            bootstrap=bootstrap,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
            **reading,
        )
    deliver(result)


def oracle(
    graph: Annotated[Path, Argument(metavar="GRAPH", help="A graph file.")],
    latent: options.Latent = None,
    selection: options.Selection = None,
    knowledge: options.Knowledge = None,
    context: options.Contexts = None,
    selection_bias: options.SelectionBias = None,
    assume: Annotated[
        list[str] | None,
        Option(
            metavar="A,B",
            help="All that the run assumes: acyclic, no_latent, no_selection, or nothing.",
        ),
    ] = None,
    separation: options.Separation = None,
    strategy: options.Strategy = "robust",
    pack: options.Pack = "cci",
    rules: options.Rules = None,
    without: options.Without = None,
    stage: options.Stage = None,
    max_depth: options.MaxDepth = None,
    budget: options.Budget = None,
    format: options.Format = None,
    output: options.Outputs = None,
    program: options.Program = None,
    after: options.After = None,
    ancestor: Annotated[
        tuple[str, str] | None,
        Option(metavar="A B", help="Print whether A is an ancestor of B, and not the result."),
    ] = None,
) -> None:
    """Run on a known graph, with a perfect independence test."""
    terminal.check_pass(after, program is not None)
    terminal.check_outputs(format, output, graph, knowledge, *(rules or ()))
    with terminal.progress_bar() as progress:
        result = cci_asp.oracle(
            graph,
            options.names(latent),
            options.names(selection),
            pack,
            rules or (),
            options.names(without),
            stage=stage,
            strategy=strategy,
            knowledge=knowledge,
            contexts=context or (),
            selection_bias=selection_bias,
            assume=assume and [name for name in options.names(assume) if name != "nothing"],
            separation=separation,
            max_depth=max_depth,
            budget=budget,
            progress=progress,
        )
    if output or program is not None or not ancestor:
        _deliver(result, format, output, program, after)
    if ancestor:
        terminal.show(str(result.is_ancestor(*ancestor)))


def explain(
    result: Annotated[Path, Argument(metavar="RESULT.json", help="A saved result.")],
    a: Annotated[str, Argument(metavar="A")],
    b: Annotated[str, Argument(metavar="B")],
) -> None:
    """Say why A and B are separated, or why their edge has its marks."""
    terminal.show(cci_asp.load(result).explain(a, b))


def _deliver(
    result: cci_asp.Result,
    format: str | None,
    outputs: list[Path] | None,
    program: int | None,
    after: str | None,
) -> None:
    if outputs or program is None:
        terminal.deliver(result, format, outputs)
    if program is not None:
        terminal.write_utf8(result.program(program, after))
