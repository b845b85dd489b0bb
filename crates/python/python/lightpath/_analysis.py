"""What failures do to a plan, or to the circuits of an audit."""

from . import _core
from ._circuits import Audit, state_of
from ._plan import Plan
from ._planning import Listener
from .records import Availability, DoubleFailures, Impact, TargetMiss


def fail(plan: Plan | Audit, *failures: str, in_turn: bool = False) -> Impact:
    """Plays failures against a plan: who switches, and who is lost.

    Args:
        plan: The plan, which does not change.
        failures: Each is `link:NAME`, `risk:NAME` or `node:NAME`.
        in_turn: Whether they come one on top of the other, so that whoever switches first keeps a spare.
    """
    return _core.impact(state_of(plan), failures, in_turn)


def double_failures(
    plan: Plan | Audit,
    *,
    all_failures: bool = False,
    worst: int = 10,
    cuts: float = 2.0,
    repair_hours: float = 12.0,
    time_limit: float | None = None,
    progress: Listener | None = None,
) -> DoubleFailures:
    """Plays every two links at the same moment.

    Args:
        plan: The plan.
        all_failures: Whether to add the risks, and the nodes if they can fail.
        worst: The length of each list of the worst pairs.
        cuts: As for `availability`.
        repair_hours: As for `availability`.
        time_limit: In seconds. It then gives what has been counted, marked as `stopped`.
        progress: As for `plan`.
    """
    return _core.double_failures(state_of(plan), dict(locals()))


def availability(plan: Plan | Audit, *, cuts: float = 2.0, repair_hours: float = 12.0) -> Availability:
    """The share of the time that each connection is up, under any number of independent failures.

    Args:
        plan: The plan.
        cuts: The cuts a year in 1,000 km, for links without `mttf_hours`.
        repair_hours: The time of a repair, for whatever has no `mttr_hours`.

    Raises:
        InputError: If a link has neither a length nor `mttf_hours`.
    """
    return _core.availability(state_of(plan), dict(locals()))


def target_misses(
    plan: Plan | Audit, target: float, *, cuts: float = 2.0, repair_hours: float = 12.0
) -> tuple[TargetMiss, ...]:
    """The connections whose `availability` may be below a target such as 0.99999, with their remedies."""
    return _core.target_misses(state_of(plan), target, dict(locals()))
