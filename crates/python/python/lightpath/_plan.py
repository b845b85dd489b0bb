"""Plans: their tables and files, and the verifier."""

from __future__ import annotations

import html
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _core, _files, _tables
from ._files import PathLike
from ._frozen import Frozen
from ._instance import Instance, Source, as_instance
from ._warn import warn
from .records import (
    Blocked,
    Change,
    Connection,
    Figures,
    LinkLoad,
    NodeRegenerators,
    PlannedSegment,
    Protection,
)


class Plan(Frozen[_core.Plan]):
    """Routes, wavelengths and backups for an instance. It has passed the verifier, and never changes.

    `plan` and `read_plan` make one. In a notebook it shows its report.
    """

    @cached_property
    def instance(self) -> Instance:
        """The instance that it is for."""
        return Instance(self._core.instance)

    @property
    def protection(self) -> Protection:
        """That of every demand which has none of its own."""
        return self._core.protection()

    @cached_property
    def figures(self) -> Figures:
        """What the verifier counted."""
        return self._core.figures()

    @property
    def cost(self) -> float:
        """The cost of its lit channels and its regenerators."""
        return self.figures.cost

    @property
    def lower_bound(self) -> float | None:
        """A value of the objective that no plan can go below, if one was proven."""
        return self._core.lower_bound()

    @property
    def is_optimal(self) -> bool:
        """Whether it is proven to be the best."""
        return self._core.is_optimal()

    @property
    def stopped(self) -> str | None:
        """`time-limit` if time ran out before the first plan was whole."""
        return self._core.stopped()

    @property
    def changed(self) -> int:
        """The kept connections of which any lightpath differs."""
        return (self._core.disturbance() or (0, 0))[0]

    @property
    def interrupted(self) -> int:
        """Those whose working path does."""
        return (self._core.disturbance() or (0, 0))[1]

    @property
    def steps(self) -> tuple[int, ...]:
        """After `moves`, the positions of the changed connections in the order of the work."""
        return tuple(self._core.steps())

    @cached_property
    def work_orders(self) -> tuple[Change, ...]:
        """What `repair` or `moves` asks to be done, in its order. A plan from a file or a pickle has none."""
        return self._core.work_orders()

    @cached_property
    def connections(self) -> tuple[Connection, ...]:
        """The connections that it serves."""
        return self._core.connections()

    @cached_property
    def blocked(self) -> tuple[Blocked, ...]:
        """Those that it does not serve, with the reasons."""
        return self._core.blocked()

    @cached_property
    def segments(self) -> tuple[PlannedSegment, ...]:
        """A flat table, with a row for each segment of each working path and backup."""
        return tuple(
            PlannedSegment(
                connection=position,
                demand=connection.demand,
                role="working" if path is connection.working else "backup",
                **vars(segment),
            )
            for position, connection in enumerate(self.connections)
            for path in (connection.working, *connection.backups)
            for segment in path.segments
        )

    @cached_property
    def link_loads(self) -> tuple[LinkLoad, ...]:
        """The working and spare channels of each link."""
        return self._core.link_loads()

    @cached_property
    def regenerators(self) -> tuple[NodeRegenerators, ...]:
        """The nodes that need regenerators."""
        return self._core.regenerators()

    def write(
        self,
        path: PathLike,
        format: Literal["json", "csv", "html", "xlsx"] | None = None,
        *,
        cuts: float = 2.0,
        repair_hours: float = 12.0,
    ) -> None:
        """Writes the plan file, a table, the report or a workbook, by the path's suffix.

        The last two show the `availability`, for which `cuts` and `repair_hours` count.
        """
        core, times = self._core, {"cuts": cuts, "repair_hours": repair_hours}
        writers: _files.Writers = {
            "json": core.to_json,
            "csv": core.to_csv,
            "html": lambda: core.to_html(times),
            "xlsx": lambda: core.to_xlsx(times),
        }
        if (cuts, repair_hours) != (2.0, 12.0) and _files.format_of(path, format) in ("json", "csv"):
            warn('`cuts` and `repair_hours` can change nothing unless the `format` is "html" or "xlsx"')
        _files.write(path, format, writers)

    def write_gnpy_requests(
        self,
        path: PathLike,
        transceiver: str,
        *,
        modes: Mapping[str, str] | None = None,
        failure: str | None = None,
        line_rate: float | None = None,
    ) -> None:
        """Writes the path requests with which GNPy checks each segment.

        The instance must come straight from `read` of GNPy's JSON, and have a `grid`.

        Args:
            path: The file to write.
            transceiver: The `type_variety` of a transceiver in GNPy's equipment file.
            modes: That transceiver's mode for each of the plan's. By default GNPy chooses.
            failure: Takes the state under this failure, and not the working state.
            line_rate: The Gbit/s of a connection that has no bit rate.
        """
        keywords = {"modes": dict(modes or {}), "failure": failure, "line_rate": line_rate}
        _core.write(path, self._core.to_gnpy(transceiver, keywords).encode())

    def to_json(self) -> str:
        """The text of its plan file."""
        return self._core.to_json()

    def _repr_html_(self) -> str:
        return report_frame(self._core)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return self.instance == other.instance and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.figures)

    def __repr__(self) -> str:
        figures = self.figures
        parts = [f"{figures.served} served", f"{figures.blocked} blocked", f"cost {figures.cost:.10g}"]
        parts.append(f"{figures.wavelengths} wavelengths")
        if self.is_optimal:
            parts.append("optimal")
        elif self.lower_bound is not None:
            parts.append(f"lower bound {self.lower_bound:.10g}")
        return f"<Plan, protection {self.protection}: {', '.join(parts)}>"


PlanSource: TypeAlias = Plan | PathLike | bytes | Mapping[str, Any]


def read_plan(instance: Source, plan: PlanSource) -> Plan:
    """Reads a plan for an instance, and verifies it.

    Args:
        instance: An instance, or anything that `read` takes.
        plan: The path of a plan file, its bytes, its content as a dictionary, or the plan of another
            instance with the same names.

    Raises:
        InvalidPlanError: If it breaks a rule.
    """
    return Plan(_core.Plan(as_instance(instance)._core, plan_file(plan)))


def verify(instance: Source, plan: PlanSource) -> Figures:
    """Plays every single failure against a plan, and counts its figures. It takes what `read_plan` does.

    Raises:
        InvalidPlanError: If it breaks a rule.
    """
    return read_plan(instance, plan).figures


def diff(old: Plan, new: Plan) -> tuple[Change, ...]:
    """The connections that differ between two plans. They are compared by name, so the networks may differ."""
    return _core.diff(core_of(old), core_of(new))


def report_frame(core: _core.Plan) -> str:
    page = html.escape(core.to_html({}))
    frame = 'sandbox="allow-scripts" title="Lightpath report" style="width:100%;height:720px;border:0"'
    return f'<iframe {frame} srcdoc="{page}"></iframe>'


def core_of(plan: object) -> _core.Plan:
    if not isinstance(plan, Plan):
        raise TypeError(f"expected a plan, not {type(plan).__name__}; see `plan` and `read_plan`")
    return plan._core


def plan_file(plan: PlanSource) -> PathLike | bytes:
    if _tables.is_json_text(plan):
        return plan.encode()
    if _tables.is_file(plan):
        return plan
    if isinstance(plan, Mapping):
        return _tables.as_json(plan)
    return core_of(plan).to_json().encode()
