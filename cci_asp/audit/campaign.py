"""The size of a run over random graphs."""

from __future__ import annotations

from dataclasses import dataclass

from cci_asp.errors import InputError

LOST_SAMPLE = 500
"""Running again without each rule doubles an audit's time, so only so many graphs are."""


@dataclass(frozen=True)
class Campaign:
    """How many graphs are drawn, of up to how many observed variables, and from which seed."""

    graphs: int
    vertices: int
    seed: int
    lost_sample: int = LOST_SAMPLE

    def checked(self, most_vertices: int) -> Campaign:
        """Refuse a campaign that is empty or too large."""
        if self.graphs < 1:
            raise InputError(f"graphs must be 1 or more, not {self.graphs}")
        if self.lost_sample < 0:
            raise InputError(f"lost_sample must be 0 or more, not {self.lost_sample}")
        if not 2 <= self.vertices <= most_vertices:
            raise InputError(f"vertices must be between 2 and {most_vertices}, not {self.vertices}")
        return self
