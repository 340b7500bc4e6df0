"""How sure a mark is, and the words for that."""

from __future__ import annotations

from dataclasses import dataclass

from cci_asp.graphs.partial import Mark

DECIMALS = 2
"""A chance is kept as it is shown, so that a threshold means what a reader sees."""


@dataclass(frozen=True)
class Confidence:
    """The estimated chance that the mark which a rule put at some end is true.

    Attributes:
        weakest: The premise of its derivation that is likeliest to fail, if a sample can fail any.
        withheld: The mark, if the result shows a circle in its place because of `min_confidence`.
    """

    chance: float
    weakest: str | None = None
    withheld: Mark | None = None

    def __str__(self) -> str:
        """
        >>> str(Confidence(0.9)), str(Confidence(0.5, withheld=Mark.TAIL))
        ('0.90', '(0.50)')
        """
        text = f"{self.chance:.{DECIMALS}f}"
        return f"({text})" if self.withheld else text


def correlation_text(correlation: float | None) -> str:
    """Write an edge's strength with its sign.

    >>> correlation_text(0.314), correlation_text(-0.002), correlation_text(None)
    ('+0.31', '-0.00', '')
    """
    return "" if correlation is None else f"{correlation:+.2f}"
