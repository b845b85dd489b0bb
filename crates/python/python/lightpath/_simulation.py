"""Dynamic traffic."""

import contextlib
import functools
import inspect
import numbers
import threading
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeAlias

from . import _core, _files
from ._files import PathLike
from ._instance import Source, as_instance
from ._live import RouteOrder, warn_of_idle_keywords
from ._planning import Grooming, Listener
from ._strategies import Policy, Provisioner, with_functions
from ._study import Study
from ._warn import warn
from .errors import InputError, UnknownNameError
from .records import Progress, Protection

Sizes: TypeAlias = float | str | Iterable[float] | Mapping[int, float] | Mapping[float, float]
Holding: TypeAlias = Literal["exponential", "truncated", "constant"]

_BENCHMARK_KEYWORDS: dict[str, dict[str, Any]] = {
    "deeprmsa-nsfnet": {"load": 250.0, "gbps": "25-100", "holding": "truncated"},
    "deeprmsa-cost239": {"load": 600.0, "gbps": "25-100", "holding": "truncated"},
    "gcn-usnet": {"load": 400.0, "gbps": "25-100", "holding": "truncated"},
    "mask-jpn48": {"load": 160.0, "gbps": "25-50"},
    "ptrnet-usnet": {"load": 330.0, "slots": "1:14,2:3,3:2,4:1"},
}

BENCHMARKS: tuple[str, ...] = tuple(_BENCHMARK_KEYWORDS)
"""The standard settings of dynamic routing and spectrum assignment."""


def benchmark(name: str, **changes: Any) -> dict[str, Any]:
    """The keywords of a standard setting, for `simulate` or an environment, with any changes.

    They are the paper's network, load and requests, without protection, and its baseline: first fit on five
    routes by length.

        lightpath.simulate(**lightpath.benchmark("deeprmsa-nsfnet", algorithm="mscl"))
    """
    if name not in _BENCHMARK_KEYWORDS:
        raise UnknownNameError(f"there is no benchmark {name!r}; the names are {', '.join(BENCHMARKS)}")
    return (
        {"instance": name, "protection": "none", "algorithm": "first-fit", "k1": 5, "route_order": "length"}
        | _BENCHMARK_KEYWORDS[name]
        | changes
    )


class Executor(Protocol):
    """A `concurrent.futures.Executor`, or a Dask client."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any: ...


def simulate(
    instance: Source,
    load: float | Iterable[float] | None = None,
    *,
    requests: int | None = None,
    protection: Protection = "shared",
    algorithm: str | Provisioner = "layered",
    policy: Policy | None = None,
    k1: int = 20,
    k2: int = 10,
    route_order: RouteOrder | None = None,
    gbps: Sizes | None = None,
    slots: Sizes | None = None,
    holding: Holding = "exponential",
    mcfp: float | None = None,
    trace: PathLike | None = None,
    buffer: bool = False,
    grooming: Grooming | None = None,
    replanning_moves: int | None = None,
    replications: int = 4,
    warm_up: int | None = None,
    precision: float | None = None,
    max_requests: int = 10_000_000,
    confidence: float = 0.95,
    label: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    threads: int = 0,
    executor: Executor | None = None,
    progress: Listener | None = None,
) -> Study:
    """Offers Poisson traffic to a network, and counts the requests that are blocked.

    Requests follow the demands, or come from all pairs of nodes if there are none.

    Args:
        instance: An instance, or anything that `read` takes.
        load: One or several loads, in Erlang for the whole network. A trace has its own.
        requests: Those to count at each load, over all replications (100,000, or all of a trace).
        protection: That of requests without their own.
        algorithm: "layered", "first-fit", "last-fit", "best-fit", "exact-fit", "random-fit",
            "lowest-slot", "mscl", "dpm", "anneal", or a function that takes an `Admission`.
        policy: A function that chooses each wavelength from a `Fit`, for "layered", "first-fit" and
            "lowest-slot".
        k1: The working routes of each node pair, for all algorithms but "layered".
        k2: The backups of each.
        route_order: What ranks those routes (cost).
        gbps: Draws each request's bit rate: from a `range`, a list, `{size: weight}`, or text such as "25-100".
        slots: Draws its width in the same way.
        holding: The holding times, of mean 1. "truncated" redraws those of 2 or more, as several papers
            do, and so offers 0.687 of the load.
        mcfp: The share of single failures that may drop a connection, in place of its demand's.
        trace: A CSV file of arrivals to replay.
        buffer: Whether one request may wait for a release. All that come meanwhile are lost.
        grooming: Whether groomed working paths and backups may share a channel.
        replanning_moves: Makes it a yardstick, which replans all connections in so many moves before it refuses.
        replications: The independent runs that the requests are split over.
        warm_up: The requests that each plays before it counts (ten times the load).
        precision: Adds replications until half the interval is at most this share of the blocking.
        max_requests: Gives up on the precision after so many requests at a load.
        confidence: That of the intervals.
        label: The study's name. Only studies of the same name merge.
        seed: All algorithms see the same arrivals for it.
        time_limit: In seconds. With an executor, each replication has so long.
        threads: 0 is all cores. Functions of yours are called one at a time, on the calling thread.
        executor: Runs each replication at each load as a task, for exactly the same figures. Your
            functions must then keep no state, and be such that it can send them.
        progress: As for `plan`.
    """
    keywords = dict(locals())
    core, loads = _prepare(keywords), _loads(load)
    return _run(core, loads, keywords) if executor is None else _spread(executor, core, loads, keywords)


@dataclass(frozen=True, kw_only=True)
class CarriedLoad:
    """The load that a network carries at a wanted blocking, with its confidence interval."""

    load: float
    interval: tuple[float, float]
    study: Study
    """The runs that led there."""


def load_at(instance: Source, blocking: float, **options: Any) -> CarriedLoad:
    """Finds the load at which this share of the requests is blocked, in about eight simulations.

    The options are those of `simulate`, without an executor. `load` is the first guess. By default there
    are enough `requests` for 500 blocked ones.
    """
    arguments = inspect.signature(simulate).bind(instance, **options)
    arguments.apply_defaults()
    keywords = dict(arguments.arguments)
    if keywords["executor"] is not None or keywords["trace"] is not None:
        raise InputError("`load_at` takes no `executor` and no `trace`")
    if keywords["requests"] is None and blocking > 0:
        keywords["requests"] = int(max(500 / blocking, 100_000))
    guess = float(keywords["load"] or 100)
    load, interval, core = _core.load_at(_prepare(keywords), blocking, guess, with_functions(keywords))
    return CarriedLoad(load=load, interval=interval, study=Study(core))


def _prepare(keywords: dict[str, Any]) -> _core.Instance:
    """Takes the instance out of the arguments, and leaves them as plain values that a task can take along."""
    core = as_instance(keywords.pop("instance"), simulated=True)._core
    gbps, slots = sizes_as_text(keywords["gbps"]), sizes_as_text(keywords["slots"])
    keywords.update(gbps=gbps, slots=slots, load=None, executor=None)
    warn_of_idle_keywords(keywords)
    if keywords["precision"] is None and keywords["max_requests"] != 10_000_000:
        warn("`max_requests` can change nothing without `precision`")
    if keywords["trace"] is not None:
        if keywords["replications"] not in (1, 4):
            warn("a `trace` is one run, so `replications` can change nothing")
        if (gbps, slots, keywords["mcfp"], keywords["holding"]) != (None, None, None, "exponential"):
            raise InputError("a `trace` has its own `gbps`, `slots`, `mcfp` and `holding` times")
        keywords["trace"] = _files.read_text(keywords["trace"])
    elif gbps is None and slots is None and core.sizes()[3] == 0 and core.modes():
        warn("every request takes one slot, whatever the modes; see `gbps=`")
    if core.wavelengths() is None:
        warn("the network sets no number of wavelengths, so it has 4096; see `wavelengths=` of `read`")
    return core


def sizes_as_text(sizes: Sizes | None) -> str | None:
    """In the notation of the command line."""
    if sizes is None or isinstance(sizes, str):
        return sizes
    if isinstance(sizes, range) and sizes.step == 1:
        return f"{sizes.start}-{sizes.stop - 1}"
    if hasattr(sizes, "items"):
        return ",".join(f"{size}:{weight}" for size, weight in sizes.items())
    return ",".join(map(str, sizes)) if isinstance(sizes, Iterable) else str(sizes)


def _loads(load: Any) -> list[float]:
    if isinstance(load, str):
        raise TypeError(f"`load` must be a number or several, not {load!r}")
    return [] if load is None else [float(load)] if isinstance(load, numbers.Real) else list(map(float, load))


def _run(instance: _core.Instance, loads: list[float], keywords: Mapping[str, Any]) -> Study:
    return Study(_core.simulate(instance, loads, with_functions(keywords)))


class _Canceller:
    """A listener that ends the tasks which run in this process. Other processes get one that is never cancelled."""

    def __init__(self) -> None:
        self.cancelled = threading.Event()

    def __call__(self, _: Progress) -> None:
        if self.cancelled.is_set():
            raise CancelledError

    def __reduce__(self) -> tuple[Any, ...]:
        return _Canceller, ()


def _spread(
    executor: Executor, instance: _core.Instance, loads: list[float], keywords: dict[str, Any]
) -> Study:
    if keywords["precision"] is not None:
        raise InputError("`precision` and `executor` exclude each other; give more `replications`")
    replications = _core.count_replications(instance, loads, with_functions(keywords))
    progress, canceller = keywords["progress"], _Canceller()
    task_keywords = keywords | {"progress": canceller, "threads": 1}
    with contextlib.ExitStack() as on_exception:
        on_exception.callback(canceller.cancelled.set)
        futures = []
        for task_loads in [[load] for load in loads] or [[]]:
            for index in range(replications):
                futures.append(
                    executor.submit(_run, instance, task_loads, task_keywords | {"only_replication": index})
                )
                on_exception.callback(futures[-1].cancel)
        studies: list[Study] = []
        for future in futures:
            studies.append(future.result())
            if progress is not None:
                progress(Progress(stage="simulate", fraction=len(studies) / len(futures), best=None))
        on_exception.pop_all()
    return functools.reduce(Study.merge, studies)
