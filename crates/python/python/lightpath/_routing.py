"""Routes in the empty network."""

from collections.abc import Hashable

from . import _core
from ._instance import Source, as_instance
from .records import Route, RoutePair


def disjoint_pair(
    instance: Source,
    source: Hashable,
    target: Hashable,
    *,
    best_effort: bool = False,
    time_limit: float | None = None,
) -> RoutePair:
    """The cheapest two routes that no single failure cuts both of, and that keep to the network's reach.

    Args:
        instance: An instance, or anything that `read` takes.
        source: The name of a node.
        target: The name of another.
        best_effort: Where there is no such pair, gives the one that shares the least.
        time_limit: In seconds. It then gives the best pair so far.

    Raises:
        BlockedError: If there is none. The message names the bridge, the node or the risks to blame.
    """
    keywords = {"best_effort": best_effort, "time_limit": time_limit}
    return _core.disjoint_pair(as_instance(instance)._core, (str(source), str(target)), keywords)


def shortest_routes(instance: Source, source: Hashable, target: Hashable, k: int = 1) -> tuple[Route, ...]:
    """The `k` cheapest routes between two nodes, from the cheapest, or as many as there are."""
    return _core.shortest_routes(as_instance(instance)._core, (str(source), str(target)), {"k": k})
