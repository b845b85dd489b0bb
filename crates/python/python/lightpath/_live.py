"""The live network."""

from __future__ import annotations

import copy
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NoReturn, TypeAlias

from . import _core
from ._instance import Instance, Source, as_instance
from ._plan import Plan
from ._planning import Grooming, Listener, Objective
from ._strategies import Occupancy, Policy, Provisioner, with_functions
from ._warn import warn
from .records import LiveConnection, Protection, Route, Transitions

RouteOrder: TypeAlias = Literal["cost", "length", "hops"]


def warn_of_idle_keywords(keywords: Mapping[str, Any]) -> None:
    """Only warnings, so that one set of keywords serves to compare all algorithms and protections."""
    default, of_the_benchmarks = (20, 10, None), (5, 10, "length")
    is_shaped = (keywords["k1"], keywords["k2"], keywords["route_order"]) not in (default, of_the_benchmarks)
    if is_shaped and keywords["algorithm"] == "layered":
        warn("this `algorithm` uses no matrix, so `k1`, `k2` and `route_order` change nothing")
    if keywords["protection"] == "none" and (keywords["k2"] != 10 or keywords.get("mcfp") is not None):
        warn('`k2` and `mcfp` can change nothing for a request whose `protection` is "none"')


class LiveNetwork:
    """A network in service, whose connections come and go, and whose links fail and are repaired.

    Each connection has a name of its own: `live[name]` gives its present state, and a loop gives all. A
    call that raises has changed nothing. One thread may use it at a time, and its own provisioner may not.

    Args:
        start: A plan, whose connections are then in service; or an instance or anything that `read`
            takes, of which the network alone counts. A demand's first connection has the demand's name.
        protection: That of requests without their own. The default is the plan's, or "shared".
        algorithm: A built-in provisioner as for `simulate`, or a function that takes an `Admission`.
        policy: A function that chooses each wavelength from a `Fit`.
        k1: As for `simulate`, as are the other keywords.
    """

    def __init__(
        self,
        start: Plan | Source,
        *,
        protection: Protection | None = None,
        algorithm: str | Provisioner = "layered",
        policy: Policy | None = None,
        k1: int = 20,
        k2: int = 10,
        route_order: RouteOrder | None = None,
        grooming: Grooming | None = None,
        seed: int = 0,
    ) -> None:
        keywords = with_functions(locals())
        warn_of_idle_keywords(keywords)
        if isinstance(start, Plan):
            self._core = _core.LiveNetwork(start.instance._core, start._core, keywords)
        else:
            self._core = _core.LiveNetwork(as_instance(start)._core, None, keywords)

    def provision(
        self,
        source: Hashable,
        target: Hashable,
        *,
        name: str | None = None,
        protection: Protection | None = None,
        gbps: float | None = None,
        slots: int | None = None,
        rate: int | None = None,
        reach_km: float | None = None,
        mcfp: float = 0.0,
        routes: Iterable[Route | Sequence[str]] | None = None,
        avoid: Sequence[str] = (),
        via: Sequence[Hashable] = (),
        max_hops: int | None = None,
        max_km: float | None = None,
        same_wavelength: bool = False,
    ) -> LiveConnection:
        """Sets up a connection. The keywords are the fields of `Demand`.

        Without a `name` it gets one. With `routes`, each a `Route` or the names of its links, it takes
        no others.

        Raises:
            BlockedError: If it finds no route or no room.
        """
        keywords = dict(locals())
        keywords["via"] = [via] if isinstance(via, str) else list(map(str, via))
        keywords["avoid"] = [avoid] if isinstance(avoid, str) else list(avoid)
        if routes is not None:
            keywords["routes"] = [route.links if isinstance(route, Route) else route for route in routes]
        return self._core.provision((str(source), str(target)), keywords)

    def release(self, connection: LiveConnection | str) -> None:
        """Takes a connection down, and frees the channels that nothing else needs."""
        self._core.release(_name(connection))

    def fail(self, *failures: str) -> Transitions:
        """Fails links, risks or nodes at the same moment. Each is `link:NAME`, `risk:NAME` or `node:NAME`."""
        return self._core.fail(failures)

    def repair(self, *failures: str) -> Transitions:
        """Ends failures. Connections whose working paths are whole go back to them."""
        return self._core.repair(failures)

    def reprotect(self, connection: LiveConnection | str) -> LiveConnection:
        """Gives a connection in service a new backup, on links that are up.

        Raises:
            BlockedError: If there is no room.
        """
        return self._core.reprotect(_name(connection))

    def restore(self, connection: LiveConnection | str) -> LiveConnection:
        """Brings a lost connection back, without a backup if there is room for none.

        Raises:
            BlockedError: If there is no room.
        """
        return self._core.restore(_name(connection))

    def defragment(
        self,
        *,
        objective: Objective = "wavelength-links",
        seed: int = 0,
        time_limit: float | None = None,
        iterations: int | None = None,
        threads: int = 0,
        progress: Listener | None = None,
    ) -> tuple[str, ...]:
        """Moves connections to better places, each made before the old one is broken.

        It returns their names in the order of the moves. The keywords are those of `plan`.
        """
        return self._core.defragment(dict(locals()))

    def snapshot(self) -> Plan:
        """The present state as a plan. A new live network can start from it, with the failures in progress."""
        return Plan(self._core.snapshot())

    def copy(self) -> LiveNetwork:
        """A copy to try something out on. It calls the same functions of yours."""
        return copy.copy(self)

    @property
    def instance(self) -> Instance:
        """The instance that it started from."""
        return Instance(self._core.instance)

    @property
    def down(self) -> tuple[str, ...]:
        """The failures in progress."""
        return tuple(self._core.down())

    @property
    def without_backup(self) -> tuple[str, ...]:
        """The connections in service that need a backup and have no whole one."""
        return self._core.without_backup()

    @property
    def occupancy(self) -> Occupancy:
        """The channels that are held now. A failure changes nothing here."""
        return Occupancy(self._core.occupancy())

    def __getitem__(self, connection: LiveConnection | str) -> LiveConnection:
        return self._core.connection(_name(connection))

    def __contains__(self, connection: object) -> bool:
        return isinstance(connection, LiveConnection | str) and _name(connection) in self._core

    def __iter__(self) -> Iterator[LiveConnection]:
        return iter([self[name] for name in self._core.names()])

    def __len__(self) -> int:
        return len(self._core)

    def __copy__(self) -> LiveNetwork:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _core=self._core.copy())
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> LiveNetwork:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a live network cannot be pickled; pickle its `snapshot()`, and start from that")

    def __repr__(self) -> str:
        down = f", {', '.join(self.down)} down" if self.down else ""
        return f"<LiveNetwork, protection {self._core.protection()}: {len(self)} connections{down}>"


def _name(connection: LiveConnection | str) -> str:
    return connection.name if isinstance(connection, LiveConnection) else connection
