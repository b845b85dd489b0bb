"""The results of simulations."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Literal

from . import _core, _files
from ._files import PathLike
from ._frozen import Frozen
from .records import Point


class Study(Frozen[_core.Study]):
    """The result of `simulate`. It prints as a table, and in a notebook it shows its chart.

    Two studies are equal if all but their times are.
    """

    @cached_property
    def points(self) -> tuple[Point, ...]:
        """The figures at each load."""
        return self._core.points()

    @property
    def label(self) -> str:
        """Its name in charts."""
        return self._core.label()

    @property
    def is_complete(self) -> bool:
        """False if a time limit cut it short."""
        return self._core.is_complete()

    def merge(self, other: Study) -> Study:
        """Joins the replications of two studies, load by load.

        Raises:
            InputError: If they differ in more than loads, seeds and lengths, or hold the same replication.
        """
        return Study(self._core.merge(other._core))

    def write(self, path: PathLike, format: Literal["json", "csv", "svg"] | None = None) -> None:
        """Writes the study file, a table or a chart, by the path's suffix."""
        _files.write(
            path, format, {"json": self._core.to_json, "csv": self._core.to_csv, "svg": self._repr_svg_}
        )

    def _repr_svg_(self) -> str:
        return _core.chart([self._core])

    def __eq__(self, other: object) -> bool:
        return self._core == other._core if isinstance(other, Study) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.label)

    def __str__(self) -> str:
        return self._core.to_table()

    def __repr__(self) -> str:
        points = ", ".join(f"{point.blocking:.4g} at {point.load:g} Erlang" for point in self.points)
        return f"<Study {self.label!r}: blocking {points or 'not counted'}>"


def read_study(path: PathLike) -> Study:
    """Reads what `Study.write` or `lightpath simulate --json` wrote."""
    return Study(_core.Study(_files.read_text(path)))


def write_chart(studies: Iterable[Study], path: PathLike) -> None:
    """Draws the blocking of several studies against the load, as SVG."""
    _files.write(path, None, {"svg": lambda: _core.chart([study._core for study in studies])})
