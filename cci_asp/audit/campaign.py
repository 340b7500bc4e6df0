"""The size of a run over random graphs."""

from __future__ import annotations

from dataclasses import dataclass

from cci_asp.errors import InputError


@dataclass(frozen=True)
class Campaign:
    """How many graphs are drawn, of up to how many observed variables, and from which seed."""

    graphs: int
    vertices: int
    seed: int

    def checked(self, most_vertices: int) -> Campaign:
        """Refuse a campaign that is empty or too large."""
        if self.graphs < 1:
            raise InputError(f"graphs must be 1 or more, not {self.graphs}")
        if not 2 <= self.vertices <= most_vertices:
            raise InputError(f"vertices must be between 2 and {most_vertices}, not {self.vertices}")
        return self
