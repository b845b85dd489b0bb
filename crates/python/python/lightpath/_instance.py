"""Instances, and reading them."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import cached_property
from typing import Any, Literal, Protocol, TypeAlias

from . import _core, _files, _tables
from ._files import PathLike
from ._frozen import Frozen
from ._warn import warn
from .errors import InputError
from .records import Demand, Link, Mode, Node, Risk

SAMPLES: tuple[str, ...] = tuple(_core.samples())
"""The names of the built-in instances, which `read` takes in place of a path."""

# The reader's names for what the records call otherwise.
_ROLES = {
    "source": "from",
    "target": "to",
    "length_km": "length",
    "reach_km": "reach",
    "max_km": "max-length",
    "max_hops": "max-hops",
    "same_wavelength": "same-wavelength",
    "gbps": "traffic",
    "lon": "longitude",
    "lat": "latitude",
    "mttf_hours": "mttf",
    "mttr_hours": "mttr",
}


class Instance(Frozen[_core.Instance]):
    """A network with its demands. `read` makes one, and it never changes."""

    @property
    def name(self) -> str | None:
        """Its name, if the file gives one."""
        return self._core.name()

    @property
    def wavelengths(self) -> int | None:
        """The wavelengths or slots of a fibre, or `None` for as many as are needed."""
        return self._core.wavelengths()

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """Its nodes."""
        return self._core.nodes()

    @cached_property
    def links(self) -> tuple[Link, ...]:
        """Its links."""
        return self._core.links()

    @cached_property
    def risks(self) -> tuple[Risk, ...]:
        """Its ducts and other groups of links that fail together."""
        return self._core.risks()

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """The modes of its transponders."""
        return self._core.modes()

    @cached_property
    def demands(self) -> tuple[Demand, ...]:
        """Its demands."""
        return self._core.demands()

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the reader assumed where the file was silent."""
        return tuple(self._core.assumptions)

    def write(
        self, path: PathLike, format: Literal["json", "graphml", "dot", "geojson"] | None = None
    ) -> None:
        """Writes it in the format of the path's suffix. Only JSON holds the demands."""
        core = self._core
        writers = {
            "json": core.to_json,
            "graphml": core.to_graphml,
            "dot": core.to_dot,
            "geojson": core.to_geojson,
        }
        _files.write(path, format, writers)

    def to_json(self) -> str:
        """The text of its instance file, which holds every field."""
        return self._core.to_json()

    def to_networkx(self) -> Any:
        """Its nodes and links as a `networkx.MultiGraph`, with each link's name as its key.

        The edges have the attributes `name`, `cost`, `length_km` and `risks`.
        """
        import networkx

        graph: Any = networkx.MultiGraph()
        for node in self.nodes:
            place = {key: value for key, value in asdict(node).items() if key in ("lon", "lat", "x", "y")}
            graph.add_node(node.name, **_without_none(place))
        risks: dict[str, list[str]] = {}
        for risk in self.risks:
            for name in risk.links:
                risks.setdefault(name, []).append(risk.name)
        for link in self.links:
            attributes = {"cost": link.cost, "length_km": link.length_km, "risks": risks.get(link.name)}
            graph.add_edge(link.source, link.target, link.name, name=link.name, **_without_none(attributes))
        return graph

    def __eq__(self, other: object) -> bool:
        return self._core == other._core if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._core.sizes())

    def __repr__(self) -> str:
        nodes, links, risks, connections = self._core.sizes()
        name = f" {self.name!r}" if self.name else ""
        return f"<Instance{name}: {nodes} nodes, {links} links, {risks} risks, {connections} connections>"


class Graph(Protocol):
    """A NetworkX graph."""

    def is_multigraph(self) -> bool: ...


Source: TypeAlias = Instance | PathLike | bytes | Mapping[str, Any] | Graph


def read(
    source: Source,
    *,
    demands: PathLike | bytes | Iterable[Any] | None = None,
    risks: PathLike | bytes | Mapping[str, Iterable[str]] | Iterable[Risk] | None = None,
    wavelengths: int | None = None,
    costs: Literal["hops", "length"] | None = None,
    node_failures: bool = False,
    bidirectional: bool = False,
    traffic: Literal["uniform", "random"] | None = None,
    connections: int | None = None,
    traffic_seed: int = 0,
    traffic_gbps: Sequence[float] | None = None,
    line_rate: float | None = None,
    wavelength_capacity: int | None = None,
    simulated: bool = False,
    modes: PathLike | bytes | Iterable[Mode | Mapping[str, Any]] | None = None,
    grid: tuple[float, float] | None = None,
    guard_slots: int | None = None,
    reach_km: float | None = None,
    regenerators: Literal["all"] | Iterable[Hashable] | None = None,
    regenerator_cost: float | None = None,
    max_hops: int | None = None,
    max_km: float | None = None,
    max_latency_ms: float | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    risk_separators: Sequence[str] | None = None,
    one_way_links: bool | None = None,
    decimal_comma: bool | None = None,
    channel_numbers: Literal["itu", "0", "1", 0, 1] | None = None,
    include_status: str | Sequence[str] | None = None,
    encoding: str | None = None,
    layer: str | None = None,
    strict: bool = False,
) -> Instance:
    """Reads a network with its demands. Each warning of the reader becomes an `InputWarning`.

    Args:
        source: The path of a file in any format that Lightpath reads, a name from `SAMPLES`, a file's
            bytes, JSON as text or a dictionary, a data frame of links, a NetworkX graph, or an
            instance to change. A graph's nodes are named by `str`, and its edges may have
            `name`, `length_km`, `cost` and `risks`.
        demands: In place of the source's: a file, a data frame, `Demand` records, dictionaries with their
            fields, tuples `(source, target)` or `(source, target, count)`, or `{(source, target): count}`.
        risks: More risks: a file, or each risk's name with its links, by name or as `(node, node)`.
        wavelengths: The wavelengths or slots of a fibre.
        costs: What a link costs, in place of the source's.
        node_failures: Whether nodes can fail too.
        bidirectional: Whether each connection also runs backwards, on the same route and wavelength.
        traffic: Generates the demands, between all pairs of nodes or between random ones.
        connections: The generated ones: for each pair if uniform (1), in all if random (1000).
        traffic_seed: The seed of random traffic.
        traffic_gbps: The bit rates from which each generated connection draws its own. It needs modes.
        line_rate: The Gbit/s of one connection (100). With modes, the most that one carries.
        wavelength_capacity: The units of a wavelength. Traffic below the line rate is then groomed.
        simulated: Whether the traffic is for a simulation, so that Erlangs and shares are its weights.
        modes: The transponders: "pluggables", "elastic", a file, or `Mode` records.
        grid: The lower edge of slot 0 in THz, and the width of a slot in GHz.
        guard_slots: Added to the width of every segment.
        reach_km: The length that no segment may exceed.
        regenerators: The nodes that can have any number of them, or "all".
        regenerator_cost: The cost of each, in the units of link costs.
        max_hops: The most links of every working path and backup.
        max_km: The greatest length of each, through any regenerators.
        max_latency_ms: The same, as the time that light takes one way.
        columns: What columns or attributes mean, such as `{"length": "weight", "ignore": ["a", "b"]}`.
        risk_separators: What stands between the risks in one cell; empty for nothing.
        one_way_links: Whether a link of a table is one fibre, and not a pair.
        decimal_comma: Whether a table's decimal mark is the comma.
        channel_numbers: Whether bare numbers of spectrum are ITU channels, or count from 0 or from 1.
        include_status: Takes in the links and sites that are "planned", "down" or "decommissioned".
        encoding: The code page of text that is not Unicode.
        layer: The layer of a Net2Plan file.
        strict: Whether a warning is an error.

    Raises:
        ReadError: If the input cannot be understood, or might be misread.
    """
    keywords = dict(locals())
    if include_status is not None:
        keywords["include_status"] = _as_list(include_status)
    if channel_numbers is not None:
        keywords["channel_numbers"] = str(channel_numbers)
    if demands is not None and traffic is not None:
        raise InputError("`demands` and `traffic` exclude each other")
    if traffic is None and (connections is not None or traffic_gbps is not None):
        raise InputError("`connections` and `traffic_gbps` need `traffic`, in place of `demands`")
    if traffic != "random" and traffic_seed != 0:
        warn('`traffic_seed` can change nothing unless `traffic` is "random"')
    if line_rate is not None and traffic_gbps is not None and max(traffic_gbps, default=0) > line_rate:
        raise InputError("`traffic_gbps` exceeds `line_rate`")
    if isinstance(source, Instance) and line_rate is not None and demands is None and traffic is None:
        raise InputError("an instance has its connections already; give `line_rate` when its file is read")
    if isinstance(regenerators, Mapping):
        raise TypeError("`regenerators` takes names; a pool of a size is a node's attribute in the source")
    keywords["demands"] = _tables.demands_as_file(demands)
    keywords["risks"] = _tables.risks_as_file(risks)
    keywords["modes"] = _tables.as_file(modes, _tables.record_rows)
    keywords["columns"] = column_roles(columns or {})
    if isinstance(regenerators, str) and regenerators == "all":
        keywords.update(regenerators=None, regenerators_everywhere=True)
    elif regenerators is not None:
        keywords["regenerators"] = _as_list(regenerators)
    if isinstance(source, Instance) and (demands is not None or traffic is not None):
        source = _without_demands(source)
    if keywords["demands"] is _tables.NO_ROWS:
        return read(_without_demands(_load(source, keywords | {"demands": None})))
    return _load(source, keywords)


def column_roles(columns: Mapping[str, str | Sequence[str]]) -> list[tuple[str, str]]:
    return [
        (_ROLES.get(role, role), heading)
        for role, headings in columns.items()
        for heading in _as_list(headings)
    ]


def as_instance(source: Source, *, simulated: bool = False) -> Instance:
    return source if isinstance(source, Instance) else read(source, simulated=simulated)


def _load(source: Source, keywords: dict[str, Any]) -> Instance:
    weights = source._core.weights if isinstance(source, Instance) else None
    core = _core.read(_as_file(source), keywords | {"weights": weights})
    for message in core.warnings:
        # A graph or a dictionary is read as one line of JSON, which says nothing.
        warn(message if _tables.is_file(source) else message.removeprefix("line 1: "))
    return Instance(core)


def _as_file(source: Source) -> PathLike | bytes:
    if _tables.is_json_text(source):
        return source.encode()
    if _tables.is_file(source):
        return source
    if isinstance(source, Instance):
        return source.to_json().encode()
    if _tables.is_graph(source):
        return _tables.graph_as_json(source)
    if isinstance(source, Mapping):
        return _tables.as_json(source)
    if _tables.is_frame(source):
        return _tables.frame_as_csv(source)
    raise TypeError(f"cannot read a network from {type(source).__name__}")


def _without_demands(instance: Instance) -> dict[str, Any]:
    return {**json.loads(instance.to_json()), "demands": []}


def _as_list(names: str | Iterable[Hashable]) -> list[str]:
    return [names] if isinstance(names, str) else [str(name) for name in names]


def _without_none(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
