"""What your own policy or provisioner sees, and what it may answer."""

import functools
import operator
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from .errors import StrategyError
from .records import Fibre, Request, Route, Segment

# Beyond any number of routes or wavelengths, and within every integer type of the library.
_TOO_LARGE = 1 << 31


class Occupancy:
    """A copy of the state of every channel. The arrays have a row for each fibre and a column for each
    wavelength."""

    def __init__(self, core: _core.Occupancy) -> None:
        self._core = core

    @cached_property
    def fibres(self) -> tuple[Fibre, ...]:
        """The fibre of each row."""
        return self._core.fibres()

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        """The channels that are neither lit nor unavailable."""
        return self._core.free()

    @cached_property
    def lit(self) -> NDArray[np.bool_]:
        """The channels that carry a working path or a backup."""
        return self._core.lit()

    def free_along(self, route: Route | Segment) -> NDArray[np.bool_]:
        """The rows of `free` for the hops of a route."""
        return self._core.free_along(route.nodes[0], route.links)

    def __repr__(self) -> str:
        fibres, wavelengths = self.lit.shape
        return f"<Occupancy: {self.lit.sum()} channels lit on {fibres} fibres of {wavelengths} wavelengths>"


class Fit:
    """A route that needs a wavelength. A policy gets one, and returns one of its `candidates`."""

    def __init__(self, core: _core.Fit) -> None:
        self._core = core

    @cached_property
    def candidates(self) -> NDArray[np.int64]:
        """The wavelengths or first slots to choose from, ascending. There is at least one, and all have room."""
        return self._core.candidates()

    @cached_property
    def new_costs(self) -> NDArray[np.float64]:
        """For each candidate, the cost of the channels that it would light. Shared ones cost nothing."""
        return self._core.new_costs()

    @property
    def slots(self) -> int:
        """The width of the block."""
        return self._core.slots()

    @cached_property
    def route(self) -> Route:
        """The route, or one segment of it."""
        return self._core.route()

    @cached_property
    def occupancy(self) -> Occupancy:
        """The whole network."""
        return Occupancy(self._core.occupancy())

    @property
    def random(self) -> float:
        """A number from 0 to below 1 that follows from the seed, for a policy that draws lots."""
        return self._core.random

    def __repr__(self) -> str:
        return f"<Fit: {len(self.candidates)} candidates on {' > '.join(self.route.nodes)}>"


class Admission:
    """A request with the places that it has. A provisioner gets one.

    It returns `None` to refuse, or `(route, wavelength)`. The route is a position in `routes`, or any
    `Route`. With `None` as the wavelength the library takes the first that fits, and refuses if none does.

    The library adds the mode, the regenerators and the backup: the first of `k2` that fits, or for a route
    that is not listed the cheapest of all.
    """

    def __init__(self, core: _core.Admission) -> None:
        self._core = core

    @cached_property
    def request(self) -> Request:
        """What is asked for."""
        return self._core.request()

    @cached_property
    def routes(self) -> tuple[Route, ...]:
        """The first `k1` routes between its ends."""
        return self._core.routes()

    @cached_property
    def mask(self) -> NDArray[np.bool_]:
        """By route and wavelength: whether the request can start there, with a backup if it needs one."""
        return self._core.mask()

    @cached_property
    def slots(self) -> NDArray[np.int64]:
        """The width that it takes on each route, or 0 if the route cannot be lit."""
        return self._core.slots()

    @cached_property
    def occupancy(self) -> Occupancy:
        """The whole network. Links that are down show as lit."""
        return Occupancy(self._core.occupancy())

    @property
    def random(self) -> float:
        """A number from 0 to below 1 that follows from the seed, for a provisioner that draws lots."""
        return self._core.random

    def __repr__(self) -> str:
        request = self.request
        return f"<Admission: {request.source} to {request.target}, {self.mask.sum()} places>"


Policy: TypeAlias = Callable[[Fit], SupportsIndex]
"""Chooses a route's wavelength."""
Provisioner: TypeAlias = Callable[[Admission], tuple[SupportsIndex | Route, SupportsIndex | None] | None]
"""Chooses a request's route and wavelength, or refuses it."""


def _name_of(function: Any) -> str:
    """Studies merge by name, so it tells lambdas apart, and the arguments of partial functions."""
    if isinstance(function, functools.partial):
        given = [*map(repr, function.args), *(f"{key}={value!r}" for key, value in function.keywords.items())]
        return f"{_name_of(function.func)}({', '.join(text for text in given if len(text) < 30 and ' at 0x' not in text)})"
    name: str = getattr(function, "__name__", type(function).__name__)
    if name == "<lambda>":
        return (
            f"lambda at {os.path.basename(function.__code__.co_filename)}:{function.__code__.co_firstlineno}"
        )
    return name


class _Adapter:
    """Calls a user's function with its argument wrapped, and checks the type of the answer."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function
        self.name = _name_of(function)

    def index(self, answer: Any, what: str) -> int:
        try:
            index = operator.index(answer)
        except TypeError:
            index = -1
        if isinstance(answer, bool) or not 0 <= index < _TOO_LARGE:
            raise StrategyError(f"`{self.name}` gave {answer!r} as its {what}")
        return index


class _PolicyAdapter(_Adapter):
    def __call__(self, core: _core.Fit) -> int:
        return self.index(self.function(Fit(core)), "wavelength")


class _ProvisionerAdapter(_Adapter):
    def __call__(self, core: _core.Admission) -> tuple[int | tuple[str, ...], int | None] | None:
        answer = self.function(Admission(core))
        if answer is None:
            return None
        try:
            route, wavelength = answer
        except (TypeError, ValueError):
            raise StrategyError(
                f"`{self.name}` gave {answer!r}, and not (route, wavelength) or None"
            ) from None
        return (
            route.links if isinstance(route, Route) else self.index(route, "route"),
            None if wavelength is None else self.index(wavelength, "wavelength"),
        )


def with_functions(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of a call, with `policy` and `algorithm` in the form that the library calls."""
    keywords = dict(arguments)
    if (policy := keywords.get("policy")) is not None:
        if not callable(policy):
            raise TypeError(f"`policy` must be a function, not {policy!r}")
        keywords["policy"] = _PolicyAdapter(policy)
    if callable(algorithm := keywords.get("algorithm")):
        keywords["algorithm"] = _ProvisionerAdapter(algorithm)
    return keywords
