"""Making plans, and bounding them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, cast

from . import _core, _files
from ._circuits import Circuits, as_file, warn_of_new
from ._files import PathLike
from ._instance import Instance, Source, as_instance
from ._plan import Plan, PlanSource, core_of
from ._strategies import Policy, with_functions
from ._warn import warn
from .errors import InputError
from .records import Progress, Protection

Listener: TypeAlias = Callable[[Progress], object]
Objective: TypeAlias = Literal["wavelength-links", "wavelengths", "mlps"]
Grooming: TypeAlias = Literal["mixed", "segregated"]


class _Default(str):
    """A default that can be told from the same value given by the caller."""


_AS_KEPT_OR_SHARED = cast(Protection, _Default("shared"))


def plan(
    instance: Source,
    *,
    protection: Protection = _AS_KEPT_OR_SHARED,
    objective: Objective = "wavelength-links",
    algorithm: str = "search",
    bound: bool = False,
    best_effort: bool = False,
    keep: Circuits | None = None,
    repair: bool = False,
    moves: int | None = None,
    grooming: Grooming = "mixed",
    mlps_weight: float | None = None,
    policy: Policy | None = None,
    solution: PathLike | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int = 0,
    progress: Listener | None = None,
) -> Plan:
    """Plans an instance, and verifies the plan. A demand that cannot be served is listed as blocked.

    Args:
        instance: An instance, or anything that `read` takes.
        protection: That of every demand which has none of its own. By default it is that of `keep`, if any.
        objective: What to minimise: the cost of the lit channels, the wavelengths in use, or the cost
            with a price on working paths that share a fibre (minimal link-primary-sharing).
        algorithm: "search", "greedy", "three-stage", "colouring", "jwa", "swa", or an integer program:
            "ilp1" to "ilp5", "ilp-assignment" or "ilp-grooming".
        bound: Whether to add `Plan.lower_bound`. It gets a time limit of its own, of the same length.
        best_effort: Whether to carry demands that cannot be protected, exposed to as little as possible.
        keep: Connections that stay where they are: a plan, an `Audit`, or any circuits that `audit` takes.
            They may add demands, so `Plan.instance` may have more than `instance`.
        repair: Whether to make them valid, with the least disturbance. See `Plan.work_orders`.
        moves: The most of them that may change to improve the plan, each lit anew before it goes dark.
        grooming: Whether groomed working paths and backups may share a channel.
        mlps_weight: For "mlps", the price of each further working path on a fibre (3).
        policy: A function that chooses each wavelength from a `Fit`, in the first three algorithms.
        solution: The file in which another solver answers the program of `write_model`.
        seed: The seed of every random choice.
        time_limit: In seconds. Without it the plan depends on the seed alone.
        iterations: The most steps of the algorithm. The default suits the instance.
        threads: 0 is all cores.
        progress: A function that gets a `Progress` now and then. If it raises, the call ends.

    Raises:
        UnsupportedError: If the algorithm cannot do what is asked for.
    """
    keywords = _planning_keywords(locals())
    core = as_instance(instance)._core
    if solution is not None:
        keywords["solution"] = _files.read_text(solution)
    if keep is None and (repair or moves is not None):
        raise InputError("`repair` and `moves` need `keep`")
    if repair and moves is not None:
        raise InputError("`repair` and `moves` exclude each other; make the moves on the repaired plan")
    if core.sizes()[3] == 0 and keep is None:
        warn("there are no demands; see `demands=` and `traffic=` of `read`")
    planned = _core.plan(core, keywords)
    warn_of_new(core, planned.instance)
    if rounding := planned.cost_rounding():
        warn(
            f"link costs lie so far apart that the smallest were rounded by up to {rounding:.2%} for planning"
        )
    return Plan(planned)


def lower_bound(
    plan: Plan,
    *,
    objective: Objective | None = None,
    time_limit: float | None = None,
    threads: int = 0,
    progress: Listener | None = None,
) -> float:
    """A value that no plan with this protection can go below, if it serves the same connections.

    The objective is the plan's own by default. The other keywords are those of `plan`.
    """
    return _core.lower_bound(core_of(plan), dict(locals()))


@dataclass(frozen=True, kw_only=True)
class Sites:
    """The nodes that get regenerators."""

    nodes: tuple[str, ...]
    instance: Instance
    """The instance with regenerators at these nodes alone, to be planned."""
    unserved: int
    """The connections that more sites would serve."""
    is_fewest: bool
    """Whether no fewer sites will do, by proof."""


def choose_sites(
    instance: Source,
    at_most: int | None = None,
    *,
    protection: Protection = "shared",
    best_effort: bool = False,
    seed: int = 0,
    time_limit: float | None = None,
    threads: int = 0,
    progress: Listener | None = None,
) -> Sites:
    """Chooses so many sites for regenerators, or by default the fewest that serve every demand.

    It chooses among the nodes that have any, or else among all. The keywords are those of `plan`.
    """
    core, nodes, unserved, is_fewest = _core.choose_sites(as_instance(instance)._core, dict(locals()))
    return Sites(nodes=tuple(nodes), instance=Instance(core), unserved=unserved, is_fewest=is_fewest)


def write_model(
    instance: Source,
    path: PathLike,
    format: Literal["lp", "mps"] | None = None,
    *,
    algorithm: str,
    protection: Protection = "shared",
    objective: Objective = "wavelength-links",
    best_effort: bool = False,
    keep: PlanSource | None = None,
    mlps_weight: float | None = None,
) -> None:
    """Writes an integer program for another solver, in the format of the path's suffix.

    `plan` with the same keywords turns the solver's `solution` into a plan.
    """
    keywords = _planning_keywords(locals())
    core = as_instance(instance)._core
    writers = {
        "lp": lambda: _core.integer_program(core, False, keywords),
        "mps": lambda: _core.integer_program(core, True, keywords),
    }
    _files.write(path, format, writers)


def _planning_keywords(arguments: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(arguments["algorithm"], str):
        raise TypeError("`algorithm` must be a name; a function can be the `policy`")
    if arguments["keep"] is None:
        return with_functions(arguments)
    file, reading = as_file(arguments["keep"])
    is_given = arguments["protection"] is not _AS_KEPT_OR_SHARED
    protection = arguments["protection"] if is_given else reading.get("protection")
    return with_functions(arguments) | {"keep": (file, reading), "kept_protection": protection}
