"""The results, as frozen dataclasses. `pandas.DataFrame` takes any sequence of them.

Nodes, links, risks, modes and demands go by their names. A failure is `link:NAME`, `risk:NAME` or
`node:NAME`. Wavelengths count from 0, and on a flexible grid a wavelength is a slot. A connection of a
plan goes by its position in `Plan.connections`.
"""

from dataclasses import dataclass, field
from typing import Literal

__all__ = [
    "Availability",
    "Blocked",
    "Change",
    "CircuitAudit",
    "Clash",
    "Connection",
    "ConnectionAvailability",
    "Demand",
    "DoubleFailures",
    "FailureAudit",
    "Fault",
    "Fibre",
    "Figures",
    "Impact",
    "Lightpath",
    "Link",
    "LinkLoad",
    "LiveConnection",
    "Loss",
    "Mode",
    "Node",
    "NodeRegenerators",
    "PairLoss",
    "PlannedSegment",
    "Point",
    "Progress",
    "Protection",
    "Request",
    "Risk",
    "Route",
    "RoutePair",
    "Segment",
    "Switch",
    "TargetMiss",
    "Transitions",
]

Protection = Literal["none", "dedicated", "shared"]


@dataclass(frozen=True, kw_only=True)
class Node:
    """A site, on the globe or on a plane."""

    name: str
    lon: float | None
    lat: float | None
    x: float | None
    y: float | None
    regenerators: float
    """How many can stand there; infinite for any number."""


@dataclass(frozen=True, kw_only=True)
class Link:
    """A pair of fibres, one each way."""

    name: str
    source: str
    target: str
    cost: float
    length_km: float | None


@dataclass(frozen=True, kw_only=True)
class Fibre:
    """One direction of a link."""

    link: str
    source: str
    target: str


@dataclass(frozen=True, kw_only=True)
class Risk:
    """Links that fail together, such as those in one duct."""

    name: str
    links: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Mode:
    """What a transponder can do: one carrier holds `gbps`, is `slots` wide and goes `reach_km`."""

    name: str
    gbps: float
    slots: int = 1
    reach_km: float | None = None


@dataclass(frozen=True, kw_only=True)
class Demand:
    """`count` connections, each routed on its own."""

    name: str | None = None
    source: str
    target: str
    count: int = 1
    rate: int | None = None
    """The units of a wavelength that each takes, if they are groomed."""
    gbps: float | None = None
    slots: int | None = None
    reach_km: float | None = None
    mcfp: float = 0.0
    """The maximum conditional failure probability: the share of single failures that may drop one."""
    protection: Protection | None = None
    """In place of the plan's."""
    avoid: tuple[str, ...] = ()
    """What its lightpaths keep off, each `link:NAME`, `risk:NAME` or `node:NAME`."""
    via: tuple[str, ...] = ()
    """The nodes that its working path passes, in this order."""
    max_hops: int | None = None
    max_km: float | None = None
    """Of each whole lightpath, through any regenerators."""
    same_wavelength: bool = False
    """Whether a backup starts and ends on the block and the mode of its working path."""


@dataclass(frozen=True, kw_only=True)
class Route:
    """A path without a loop."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    cost: float
    length_km: float | None


@dataclass(frozen=True, kw_only=True)
class RoutePair:
    """A working route and its backup."""

    working: Route
    backup: Route
    shared_failures: tuple[str, ...]
    """Those that cut both. Only best effort leaves any."""
    is_cheapest: bool
    """Whether no pair is cheaper, by proof."""


@dataclass(frozen=True, kw_only=True)
class Segment:
    """A stretch of a lightpath between regenerators, on `slots` slots from `wavelength` on."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    length_km: float | None
    wavelength: int
    slots: int
    mode: str | None
    centre_thz: float | None


@dataclass(frozen=True, kw_only=True)
class Lightpath(Route):
    """A route with its wavelengths."""

    segments: tuple[Segment, ...]
    only_for: tuple[str, ...] | None
    """The failures that a plan's backup serves, unless it serves all."""

    @property
    def wavelength(self) -> int:
        """That of its first segment."""
        return self.segments[0].wavelength


@dataclass(frozen=True, kw_only=True)
class Connection:
    """A connection of a plan."""

    demand: str
    source: str
    target: str
    protection: Protection
    working: Lightpath
    backups: tuple[Lightpath, ...]
    unprotected: tuple[str, ...]
    """The failures that drop it although it has protection."""


@dataclass(frozen=True, kw_only=True)
class PlannedSegment(Segment):
    """A segment with its place in a plan."""

    connection: int
    demand: str
    role: Literal["working", "backup"]


@dataclass(frozen=True, kw_only=True)
class Blocked:
    """Connections of one demand that a plan does not serve."""

    demand: str
    count: int
    reason: str
    """`no-route`, `no-disjoint-pair`, `out-of-reach`, `no-allowed-route`, `no-wavelength`, `no-regenerator`
    or `not-found`."""
    detail: str


@dataclass(frozen=True, kw_only=True)
class Figures:
    """What the verifier counts. A wavelength-link is one lit wavelength on one fibre."""

    served: int
    blocked: int
    exposed: int
    """The connections that miss their `mcfp`, under best effort."""
    cost: float
    wavelengths: int
    wavelength_links: int
    working_wavelength_links: int
    spare_wavelength_links: int
    regenerators: int
    spare_regenerators: int


@dataclass(frozen=True, kw_only=True)
class LinkLoad:
    """The lit channels of a link, over both its fibres."""

    link: str
    working: int
    spare: int


@dataclass(frozen=True, kw_only=True)
class NodeRegenerators:
    """The regenerators that a node needs."""

    node: str
    working: int
    spare: int


@dataclass(frozen=True, kw_only=True)
class Change:
    """A connection that differs between two plans, with its position in each."""

    kind: Literal["added", "removed", "rerouted", "retuned", "reprotected"]
    demand: str
    old: int | None
    new: int | None
    moves_traffic: bool
    work: str = ""
    """What is to be done, in words."""


@dataclass(frozen=True, kw_only=True)
class CircuitAudit:
    """The single failures that a circuit does not survive for sure."""

    connection: int
    demand: str
    protection: Protection
    gbps: float | None
    dropped_by: tuple[str, ...]
    """Those that cut its working path, and leave it no backup."""
    contested_in: tuple[str, ...]
    """Those under which another lightpath needs a channel or a regenerator of its shared backup."""


@dataclass(frozen=True, kw_only=True)
class FailureAudit:
    """What one failure does to the circuits that are meant to survive it, by their positions."""

    failure: str
    dropped: tuple[int, ...]
    dropped_gbps: float
    contested: tuple[int, ...]
    unprotected: int
    """The number of unprotected circuits that it drops as well."""


@dataclass(frozen=True, kw_only=True)
class Clash:
    """Two lightpaths that are always on, and the first channel that both take."""

    connections: tuple[int, int]
    demands: tuple[str, str]
    backups: tuple[int | None, int | None]
    """The position of each among the backups of its circuit, or None for the working path."""
    link: str
    wavelength: int


@dataclass(frozen=True, kw_only=True)
class Fault:
    """Something that is wrong with the circuits while nothing has failed, other than a clash."""

    kind: str
    """`broken-route`, `out-of-reach`, `broken-rule`, `no-regenerator` or `not-wanted`."""
    connection: int | None
    demand: str | None
    detail: str


@dataclass(frozen=True, kw_only=True)
class Switch:
    """A connection that takes a backup."""

    connection: int
    demand: str
    backup: int
    links: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Loss:
    """A connection that is dropped."""

    connection: int
    demand: str
    cause: str
    """`end-node`, `unprotected`, `backup-cut` or `spare-taken`."""


@dataclass(frozen=True, kw_only=True)
class Impact:
    """What some failures do to a plan."""

    cut: tuple[str, ...]
    switched: tuple[Switch, ...]
    lost: tuple[Loss, ...]


@dataclass(frozen=True, kw_only=True)
class ConnectionAvailability:
    """The share of the time that a connection is up.

    It is `low` if it loses every contest for spare channels, and `high` if it wins every one.
    """

    connection: int
    demand: str
    low: float
    estimate: float
    high: float
    minutes_a_year: float
    """Down, by the estimate."""


@dataclass(frozen=True, kw_only=True)
class Availability:
    """The availability of each connection, and the failure times that were assumed."""

    connections: tuple[ConnectionAvailability, ...]
    assumptions: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class TargetMiss:
    """A connection whose `low` misses a target, with the weakest protection that would meet it."""

    connection: int
    demand: str
    low: float
    remedy: Protection | None
    remedied_low: float | None
    needs_new_routes: bool


@dataclass(frozen=True, kw_only=True)
class PairLoss:
    """The connections that two failures hit, and those that they drop, by cause."""

    failures: tuple[str, str]
    hit: int
    unprotected: int
    backup_cut: int
    contested: int
    traffic: float
    """That which is dropped."""
    minutes_a_year: float | None
    """For which both are down."""
    expected_loss: float | None


@dataclass(frozen=True, kw_only=True)
class DoubleFailures:
    """The sums over all pairs of failures, and the worst pairs."""

    pairs: int
    hit: int
    unprotected: int
    backup_cut: int
    contested: int
    survival: float
    """The share of those hit that stay up."""
    unit: Literal["gbps", "wavelengths"]
    worst_by_traffic: tuple[PairLoss, ...]
    worst_by_expected_loss: tuple[PairLoss, ...]
    """Empty if a link has neither a length nor failure times."""
    stopped: str | None


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a long call has come."""

    stage: str
    fraction: float
    """Of this stage, from 0 to 1."""
    best: float | None


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a live connection asks for. The fields are those of `Demand`."""

    source: str
    target: str
    protection: Protection
    rate: int | None
    gbps: float | None
    slots: int | None
    reach_km: float | None
    mcfp: float


@dataclass(frozen=True, kw_only=True)
class LiveConnection:
    """A connection of a live network, as it was when it was asked for."""

    name: str
    request: Request
    state: Literal["working", "switched", "lost"]
    cause: str | None
    """Why it is lost, as in `Loss.cause`."""
    working: Lightpath
    backups: tuple[Lightpath, ...]


@dataclass(frozen=True, kw_only=True)
class Transitions:
    """The live connections that a failure or a repair has touched, by name."""

    switched: tuple[str, ...]
    lost: tuple[str, ...]
    back: tuple[str, ...]
    without_backup: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Point:
    """The figures of a study at one load. Hops and shares are means over the connections served."""

    label: str
    load: float
    requests: int
    blocked: int
    blocking: float
    blocking_interval: tuple[float, float]
    bandwidth_blocking: float
    bandwidth_blocking_interval: tuple[float, float]
    blocked_by_cause: dict[str, int]
    working_hops: float
    backup_hops: float
    shared_hops: float
    backup_share: float
    excess_reliability: float
    spectrum_use: float
    fragmentation: float
    mode_shares: dict[str, float]
    working_regenerators: float
    replanned: int
    replications: int
    seconds_per_request: float = field(compare=False)
