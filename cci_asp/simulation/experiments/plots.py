"""One figure for each study, with 95% intervals of the mean. Needs the extra "plots"."""

from __future__ import annotations

import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cci_asp.io.atomic import write_atomically
from cci_asp.simulation.experiments.design import PANEL_ROWS, STUDIES
from cci_asp.simulation.experiments.statistics import Estimate, Results, estimate

# Okabe and Ito's colours, with a marker each, so that neither colour nor shape is needed alone.
_STYLES = {
    "CCI": ("#0072B2", "o"),
    "CCI-OR": ("#56B4E9", "v"),
    "CCD": ("#D55E00", "s"),
    "CCD+OR": ("#E69F00", "^"),
    "FCI": ("#009E73", "D"),
    "RFCI": ("#CC79A7", "x"),
}
_LABELS = {
    "shd": "SHD to the corrected oracle graph",
    "seconds": "CPU seconds for one run",
    "backward_edges": "Edges directed backwards in time",
    "forward_edges": "Edges directed forwards in time",
}
_PAIRS = {
    "cyclic": (("CCI", "CCD"), ("CCI-OR", "CCD"), ("CCI", "CCD+OR")),
    "acyclic": (("CCI", "FCI"), ("CCI", "RFCI")),
}


def write_plots(results: Results, folder: Path) -> None:
    """Write a PNG file for each study that has measurements."""
    for study in dict.fromkeys(each.study for each in results.records):
        figure = Figure(figsize=(6, 3.8) if study == "oracle" else (12, 3.8), layout="constrained")
        {"oracle": _shares, "panel": _panel}.get(study, _by_size)(figure, results, study)
        graphs = len({each.graph for each in results.records if each.study == study})
        figure.suptitle(f"{study.capitalize()} study, {graphs:,} graphs")
        for axes in figure.axes:
            axes.spines[["top", "right"]].set_visible(False)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=110)
        write_atomically(folder / f"{study}.png", image.getvalue())


def _by_size(figure: Figure, results: Results, study: str) -> None:
    accuracy, gaps, times = figure.subplots(1, 3)
    sizes = results.sizes(study)
    for axes, measure in ((accuracy, "shd"), (times, "seconds")):
        for place, algorithm in enumerate(STUDIES[study].algorithms):
            found = [estimate(results.values(study, rows, algorithm, measure)) for rows in sizes]
            _line(axes, found, place, algorithm, _STYLES[algorithm])
        axes.set_ylabel(_LABELS[measure])
    for place, (first, second) in enumerate(_PAIRS[study]):
        found = [results.difference(study, rows, first, second, "shd") for rows in sizes]
        style = _STYLES[second if first == "CCI" else first]
        _line(gaps, found, place, f"{first} less {second}", style)
    gaps.axhline(0, color="grey", linewidth=0.8)
    gaps.set_ylabel("Paired difference in SHD")
    times.set_ylim(bottom=0)
    for axes in (accuracy, gaps, times):
        axes.set_xticks(range(len(sizes)), [f"{rows:,}" for rows in sizes], fontsize=9)
        axes.set_xlabel("Sample size")
        axes.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))


def _line(
    axes: Axes, found: Sequence[Estimate], place: int, label: str, style: tuple[str, str]
) -> None:
    colour, marker = style
    axes.errorbar(
        [step + 0.05 * (place - 1) for step in range(len(found))],  # Keeps the bars apart.
        [point.mean for point in found],
        [point.high - point.mean for point in found],
        label=label,
        color=colour,
        marker=marker,
        markersize=4,
        capsize=2,
    )


def _shares(figure: Figure, results: Results, study: str) -> None:
    axes = figure.subplots()
    axes.set_xlabel("Share of FCI's oriented ends that CCI orients (%)")
    axes.set_ylabel("DAGs")
    if shares := results.values(study, None, "CCI", "share"):
        axes.hist(shares, bins=range(0, 105, 5), color=_STYLES["CCI"][0], edgecolor="white")
        share = estimate(shares)
        axes.axvspan(share.low, share.high, color="black", alpha=0.25, linewidth=0)
        axes.axvline(share.mean, color="black", linewidth=1, label="Mean, with its 95% interval")
        axes.legend(frameon=False, loc="upper left")


def _panel(figure: Figure, results: Results, study: str) -> None:
    algorithms = STUDIES[study].algorithms
    measures = ("backward_edges", "forward_edges", "seconds")
    for axes, measure in zip(figure.subplots(1, 3), measures, strict=True):
        found = [estimate(results.values(study, PANEL_ROWS, name, measure)) for name in algorithms]
        axes.bar(
            algorithms,
            [bar.mean for bar in found],
            yerr=[bar.high - bar.mean for bar in found],
            color=[_STYLES[name][0] for name in algorithms],
            capsize=3,
        )
        axes.set_ylabel(_LABELS[measure])
