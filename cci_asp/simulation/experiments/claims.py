"""The paper's claims, each judged on our measurements."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cci_asp.simulation.experiments.design import PANEL_ROWS, SIZES
from cci_asp.simulation.experiments.statistics import Results, estimate

LEVEL = 0.05 / len(SIZES)
"""The paper's level for a paired t-test, corrected for its six sample sizes."""

_LARGEST_GAP = 0.91
_SHARE, _SHARE_ERROR, _SHARE_MEDIAN = 89.98, 0.74, 100


class Contrast(NamedTuple):
    """A claim that the first algorithm's measure is below the second's, or is not different."""

    text: str
    study: str
    first: str
    second: str
    measure: str = "shd"
    sizes: Sequence[int] = SIZES
    differs: bool = True


CONTRASTS = (
    Contrast(
        "CCD has a lower SHD than CCI from n = 5,000", "cyclic", "CCD", "CCI", "shd", SIZES[2:]
    ),
    Contrast("CCI-OR has a lower SHD than CCD at every n", "cyclic", "CCI-OR", "CCD"),
    Contrast("CCI has a lower SHD than CCD+OR at every n", "cyclic", "CCI", "CCD+OR"),
    Contrast("CCD is faster than CCI", "cyclic", "CCD", "CCI", "seconds"),
    Contrast(
        "FCI has a lower SHD than CCI up to n = 10,000", "acyclic", "FCI", "CCI", "shd", SIZES[:4]
    ),
    Contrast(
        "FCI and CCI do not differ above that", "acyclic", "FCI", "CCI", "shd", SIZES[4:], False
    ),
    Contrast(
        "RFCI has a lower SHD than CCI from n = 1,000 to 10,000",
        "acyclic",
        "RFCI",
        "CCI",
        "shd",
        SIZES[1:4],
    ),
    Contrast("FCI is faster than CCI", "acyclic", "FCI", "CCI", "seconds"),
    *(
        Contrast(text, "panel", first, second, measure, (PANEL_ROWS,))
        for text, first, second, measure in (
            ("CCI has fewer backward edges than CCD", "CCI", "CCD", "backward_edges"),
            ("FCI has fewer backward edges than CCD", "FCI", "CCD", "backward_edges"),
            ("RFCI has the most, so more than CCD", "CCD", "RFCI", "backward_edges"),
            ("RFCI is faster than FCI", "RFCI", "FCI", "seconds"),
            ("CCD is faster than CCI", "CCD", "CCI", "seconds"),
        )
    ),
)


class Verdict(NamedTuple):
    """One of the paper's claims, our figures, and whether they bear it out."""

    study: str
    paper: str
    ours: str
    reproduced: bool


def judge(results: Results) -> Iterator[Verdict]:
    """Judge each claim for which there are measurements."""
    for study, further in (
        ("cyclic", ()),
        ("acyclic", _largest_gap(results)),
        ("oracle", _share(results)),
        ("panel", _no_backward_edges(results)),
    ):
        for contrast in CONTRASTS:
            if contrast.study == study:
                yield from _contrast(results, contrast)
        yield from further


def _contrast(results: Results, claim: Contrast) -> Iterator[Verdict]:
    gaps = [
        results.difference(claim.study, rows, claim.first, claim.second, claim.measure)
        for rows in claim.sizes
        if len(results.values(claim.study, rows, claim.first, claim.measure)) > 1
    ]
    if not gaps:
        return
    held = [gap.p < LEVEL and gap.mean < 0 if claim.differs else gap.p >= LEVEL for gap in gaps]
    means = _span([gap.mean for gap in gaps], 3 if claim.measure == "seconds" else 2)
    unit = " s" if claim.measure == "seconds" else ""
    ours = f"{claim.first} less {claim.second}: {means}{unit}, t = {_span([g.t for g in gaps], 1)}"
    if len(claim.sizes) > 1:
        ours += f"; holds at {sum(held)} of {len(held)} sizes"
    yield Verdict(claim.study, claim.text, ours, all(held))


def _largest_gap(results: Results) -> Iterator[Verdict]:
    gaps = [
        results.difference("acyclic", rows, "CCI", other, "shd").mean
        for rows in results.sizes("acyclic")
        for other in ("FCI", "RFCI")
    ]
    if gaps:
        paper = f"CCI's mean SHD is at most {_LARGEST_GAP} above FCI's and RFCI's"
        yield Verdict("acyclic", paper, f"at most {max(gaps):.2f}", max(gaps) <= _LARGEST_GAP)


def _share(results: Results) -> Iterator[Verdict]:
    shares = results.values("oracle", None, "CCI", "share")
    if len(shares) < 2:
        return
    share = estimate(shares)
    margin = 1.96 * (share.standard_error**2 + _SHARE_ERROR**2) ** 0.5
    yield Verdict(
        "oracle",
        f"CCI orients {_SHARE}% (SE {_SHARE_ERROR}) of the ends that FCI orients",
        f"{share.mean:.2f}% (SE {share.standard_error:.2f}) on {share.graphs:,} DAGs",
        abs(share.mean - _SHARE) <= margin,
    )
    paper = f"The median share is {_SHARE_MEDIAN}%"
    yield Verdict("oracle", paper, f"{share.median:.1f}%", share.median == _SHARE_MEDIAN)


def _no_backward_edges(results: Results) -> Iterator[Verdict]:
    for algorithm in ("CCI", "FCI"):
        if counts := results.values("panel", PANEL_ROWS, algorithm, "backward_edges"):
            ours = (
                f"{estimate(counts).mean:.2f} a panel; none in {counts.count(0)} of {len(counts)}"
            )
            yield Verdict("panel", f"{algorithm} has no backward edge", ours, not any(counts))


def _span(values: Sequence[float], digits: int) -> str:
    return " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in (min(values), max(values))))
