"""Circuits in service, and their audit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

from . import _core, _files, _tables
from ._files import PathLike
from ._frozen import Frozen
from ._instance import Instance, Source, as_instance, column_roles
from ._plan import Plan, PlanSource, core_of, plan_file, report_frame
from ._warn import warn
from .records import CircuitAudit, Clash, FailureAudit, Fault, Protection


class Audit(Frozen[_core.Audit]):
    """Everything that is wrong with the circuits in service. In a notebook it shows its report.

    `fail`, `availability` and the other analyses take it in place of a plan, and `plan` takes it as `keep`.
    """

    _source: tuple[Instance, bytes, dict[str, Any]]

    @cached_property
    def instance(self) -> Instance:
        """The instance with a demand for each circuit."""
        return Instance(self._core.state.instance)

    @property
    def is_clean(self) -> bool:
        """Whether each protected circuit survives every single failure, with no clash and no fault."""
        return self._core.is_clean()

    @cached_property
    def worst_failures(self) -> tuple[FailureAudit, ...]:
        """The failures that drop or contest a protected circuit, from the one that drops the most."""
        return self._core.worst_failures()

    @cached_property
    def connections(self) -> tuple[CircuitAudit, ...]:
        """One for each circuit."""
        return self._core.connections()

    @cached_property
    def clashes(self) -> tuple[Clash, ...]:
        """The pairs of lightpaths that are always on, on one channel."""
        return self._core.clashes()

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        """All else that is wrong."""
        return self._core.faults()

    def write(
        self,
        path: PathLike,
        format: Literal["json", "html", "xlsx"] | None = None,
        *,
        cuts: float = 2.0,
        repair_hours: float = 12.0,
    ) -> None:
        """Writes the circuits as a plan file, the report or a workbook, as `Plan.write` does."""
        state, times = self._core.state, {"cuts": cuts, "repair_hours": repair_hours}
        writers: _files.Writers = {
            "json": state.to_json,
            "html": lambda: state.to_html(times),
            "xlsx": lambda: state.to_xlsx(times),
        }
        _files.write(path, format, writers)

    def _repr_html_(self) -> str:
        return report_frame(self._core.state)

    def __reduce__(self) -> tuple[Any, ...]:
        return _audited, self._source

    def __repr__(self) -> str:
        protected = [found for found in self.connections if found.protection != "none"]
        counts = {
            "circuits": len(self.connections),
            "protected but dropped": sum(bool(found.dropped_by) for found in protected),
            "contested": sum(bool(found.contested_in) for found in protected),
            "clashes": len(self.clashes),
            "faults": len(self.faults),
        }
        return f"<Audit: {', '.join(f'{count} {what}' for what, count in counts.items())}>"


Circuits: TypeAlias = Audit | PlanSource | Iterable[Mapping[str, Any]]


def audit(
    instance: Source,
    circuits: Circuits,
    *,
    protection: Protection | None = None,
    line_rate: float | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    channel_numbers: Literal["itu", "0", "1", 0, 1] | None = None,
    decimal_comma: bool | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> Audit:
    """Lists all that is wrong with the circuits in service, where `verify` only rejects them.

    Args:
        instance: An instance, or anything that `read` takes.
        circuits: A table with a row for each circuit, path or hop, as a file, a data frame or dictionaries;
            a plan, or its file, CSV or workbook; a Net2Plan file; or GNPy's answer.
        protection: That of the circuits for which neither the table nor a demand says it (shared).
        line_rate: The Gbit/s of a circuit that has no bit rate (100).
        columns: As for `read`, such as `{"route": "Way", "spectrum": "Colour"}`.
        channel_numbers: As for `read`.
        decimal_comma: As for `read`.
        encoding: As for `read`.
        strict: Whether a warning is an error.

    Raises:
        ReadError: If the circuits cannot be understood, or might be misread.
    """
    file, reading = as_file(circuits)
    given = {
        "protection": protection,
        "line_rate": line_rate,
        "columns": None if columns is None else column_roles(columns),
        "channel_numbers": None if channel_numbers is None else str(channel_numbers),
        "decimal_comma": decimal_comma,
        "encoding": encoding,
        "strict": strict,
    }
    keywords = reading | {key: value for key, value in given.items() if value is not None}
    instance = as_instance(instance)
    found = _audited(instance, file, keywords)
    warn_of_new(instance._core, found._core.state.instance)
    return found


def _audited(instance: Instance, file: PathLike | bytes, keywords: dict[str, Any]) -> Audit:
    found = Audit(_core.audit(instance._core, file, keywords))
    # It must not change with its file.
    vars(found)["_source"] = (
        instance,
        file if isinstance(file, bytes) else Path(file).read_bytes(),
        keywords,
    )
    return found


def as_file(circuits: Any) -> tuple[PathLike | bytes, dict[str, Any]]:
    """The circuits as the library reads them, and the keywords that say how."""
    if isinstance(circuits, Audit):
        return circuits._source[1], dict(circuits._source[2])
    if _tables.is_frame(circuits) or isinstance(circuits, list | tuple):
        table = _tables.as_file(circuits, _tables.record_rows)
        return (_NO_CIRCUITS if table is None or table is _tables.NO_ROWS else table), {}
    return plan_file(circuits), {}


_NO_CIRCUITS = b"circuit,route\n"


def warn_of_new(before: _core.Instance, after: _core.Instance) -> None:
    for message in after.warnings[len(before.warnings) :]:
        warn(message)


def state_of(plan: Plan | Audit) -> _core.Plan:
    """What the analyses play failures against."""
    return plan._core.state if isinstance(plan, Audit) else core_of(plan)
