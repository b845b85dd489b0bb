"""Python's tables and graphs as the files that the library reads, so that one reader checks both."""

import csv
import dataclasses
import io
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeGuard

from ._files import PathLike
from .errors import InputError
from .records import Demand, Risk

NO_ROWS = b"\n"
# With this first line the reader need not guess, whatever signs the names have.
_COMMAS = "sep=,\n"
_LISTS = ("avoid", "via")


def is_file(value: object) -> TypeGuard[PathLike | bytes]:
    return isinstance(value, str | bytes | os.PathLike)


def is_json_text(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and value.lstrip().startswith("{") and value.rstrip().endswith("}")


def is_frame(value: object) -> bool:
    """Whether it is a data frame or a series."""
    return hasattr(value, "reset_index") and hasattr(value, "to_csv")


def frame_as_csv(frame: Any) -> bytes:
    """The index is kept where it says something: it has a name, or labels the rows of a matrix."""
    if frame.ndim == 1:
        if frame.index.nlevels != 2:
            raise TypeError("a series needs (source, target) as its index")
        frame = frame.rename_axis(["source", "target"]).rename(frame.name or "count").reset_index()
    if set(map(str, frame.index)) == set(map(str, frame.columns)):
        return f"{_COMMAS}{frame.to_csv(index_label='')}".encode()
    is_named = any(name is not None for name in frame.index.names)
    frame = frame.assign(**{name: frame[name].map(_listed) for name in _LISTS if name in frame.columns})
    return f"{_COMMAS}{frame.dropna(axis='columns', how='all').to_csv(index=is_named)}".encode()


def _listed(names: Any) -> Any:
    """Several names as one cell."""
    if not isinstance(names, tuple | list):
        return names
    return " | ".join(map(str, names)) or None


def demands_as_file(demands: Any) -> PathLike | bytes | None:
    """`Demand` records are taken as they are, and any other table as the reader takes a file."""
    if demands is None or is_file(demands) or is_frame(demands):
        return as_file(demands, demand_rows)
    if getattr(demands, "ndim", 0) == 2 and demands.shape[0] == demands.shape[1]:
        raise InputError("a square array may be a matrix or rows; give a data frame with the nodes as labels")
    rows = demands if isinstance(demands, Mapping) else list(demands)
    if not rows or not all(isinstance(row, Demand) for row in rows):
        return as_file(rows, demand_rows)
    names = {"name": "id", "source": "from", "target": "to"}
    listed = [
        {"id": f"d{position}"}
        | {names.get(key, key): value for key, value in vars(demand).items() if value is not None}
        | {"from": str(demand.source), "to": str(demand.target), "via": list(map(str, demand.via))}
        for position, demand in enumerate(rows)
    ]
    return as_json({"format": "lightpath-instance/2", "demands": listed})


def as_file(table: Any, rows_of: Callable[[Any], Iterable[Mapping[str, Any]]]) -> PathLike | bytes | None:
    """A path and a file's content stay as they are. A data frame or records become CSV, or `NO_ROWS`."""
    if table is None or is_file(table):
        return table
    if is_frame(table):
        return frame_as_csv(table) if len(table) else NO_ROWS
    cells = (
        {key: _listed(value) if key in _LISTS else value for key, value in row.items()}
        for row in rows_of(table)
    )
    rows = [{key: value for key, value in row.items() if value is not None} for row in cells]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return f"{_COMMAS}{text.getvalue()}".encode() if rows else NO_ROWS


def record_rows(records: Iterable[Any]) -> Iterable[Mapping[str, Any]]:
    for record in records:
        if dataclasses.is_dataclass(record) and not isinstance(record, type):
            yield dataclasses.asdict(record)
        elif isinstance(record, Mapping):
            yield record
        else:
            raise TypeError(f"a row must be a mapping or a record, not {record!r}")


def demand_rows(demands: Any) -> Iterable[Mapping[str, Any]]:
    if isinstance(demands, Mapping):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in demands):
            raise TypeError("a mapping of demands needs (source, target) as its keys")
        demands = [
            {
                "source": source,
                "target": target,
                **(wanted if isinstance(wanted, Mapping) else {"count": wanted}),
            }
            for (source, target), wanted in demands.items()
        ]
    for demand in demands:
        demand = demand.tolist() if hasattr(demand, "tolist") else demand
        if isinstance(demand, tuple | list) and not hasattr(demand, "_asdict"):
            if len(demand) not in (2, 3):
                raise InputError(f"a demand is (source, target) or (source, target, count), not {demand!r}")
            source, target, count = (*demand, 1)[:3]
            yield {"source": source, "target": target, "count": count}
        else:
            yield from record_rows([demand._asdict() if hasattr(demand, "_asdict") else demand])


def risks_as_file(risks: Any) -> PathLike | bytes | None:
    if risks is None or is_file(risks):
        return risks
    if is_frame(risks):
        return frame_as_csv(risks)
    if not isinstance(risks, Mapping):
        records = list(risks)
        if not all(isinstance(risk, Risk) for risk in records):
            raise TypeError("risks must be a file, a mapping from names to links, or `Risk` records")
        pairs = [(risk.name, risk.links) for risk in records]
    else:
        pairs = list(risks.items())
    if any(isinstance(links, str) for _, links in pairs):
        raise TypeError("the links of a risk must be a list of names, and not one string")
    listed = [{"id": str(name), "links": [_link_name(link) for link in links]} for name, links in pairs]
    return as_json({"risks": listed}) if listed else None


def _link_name(link: object) -> str:
    """The reader also knows a link by its two nodes."""
    return "-".join(map(str, link)) if isinstance(link, tuple) and len(link) == 2 else str(link)


def is_graph(value: object) -> bool:
    return hasattr(value, "is_multigraph") and hasattr(value, "edges")


def graph_as_json(graph: Any) -> bytes:
    """Node-link JSON, in which each node is named by `str` of its key, whatever its attributes."""
    twice = [name for name, count in Counter(map(str, graph)).items() if count > 1]
    if twice:
        raise InputError(f"two nodes of the graph have the name {twice[0]!r}")
    nodes = [
        {key: value for key, value in attributes.items() if key not in ("name", "label")} | {"id": str(node)}
        for node, attributes in graph.nodes(data=True)
    ]
    edges = [
        {**attributes, "source": str(source), "target": str(target)}
        for source, target, attributes in graph.edges(data=True)
    ]
    keys = [key for _, _, key in graph.edges(keys=True)] if graph.is_multigraph() else []
    if keys and all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys):
        edges = [
            edge if "name" in edge or "id" in edge else edge | {"name": key}
            for edge, key in zip(edges, keys, strict=True)
        ]
    kind = {"directed": graph.is_directed(), "multigraph": graph.is_multigraph()}
    return as_json({**kind, "graph": graph.graph, "nodes": nodes, "edges": edges})


def as_json(value: Mapping[str, Any]) -> bytes:
    return json.dumps(_plain(value)).encode()


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(part) for key, part in value.items()}
    if isinstance(value, set | frozenset):
        return [_plain(part) for part in sorted(value, key=str)]
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else str(value)
