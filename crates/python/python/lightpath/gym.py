"""Gymnasium environments for routing and spectrum assignment. They need the extra `gymnasium`.

Importing this module registers `lightpath/NAME-v0` for each name in `lightpath.BENCHMARKS`.

Each step is one request. Action `route * slots + slot` places it on one of its `k1` routes, from that
slot on, and the last action refuses it. `info["action_mask"]` has a 1 for each action that has room; any
other refuses too. The reward is 1 for a request that is served, and -1 for one that is blocked.

An observation is a vector of numbers from 0 to 1:

- one for each node, with a 1 at the source, and the same for the target;
- the holding time `h`, as `h / (1 + h)`;
- five for each route: whether it has room; its hops over the most possible; and as shares of the slots, the
  request's width, the lowest start (1 if there is none) and the number of starts.

An episode is truncated after its last request, whose observation is then given again. As is usual in
Gymnasium, a copy or a pickle of an environment has its setting and not its state, so it needs a `reset`.
"""

import operator
from collections.abc import Sequence
from typing import Any, Literal, SupportsIndex

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._instance import Instance, Source, as_instance
from ._live import RouteOrder
from ._simulation import BENCHMARKS, Holding, Sizes, benchmark, sizes_as_text
from ._strategies import Occupancy
from ._study import Study
from .errors import InputError, UnsupportedError
from .records import Protection, Request, Route

__all__ = ["Env", "VectorEnv"]


class Env(gymnasium.Env[Any, Any]):
    """One network, with the arrivals of `lightpath.simulate`.

    After `reset(seed=s)` they are those of `simulate` with `seed=s`, `replications=1` and the same keywords.

    Args:
        instance: An instance, or anything that `lightpath.read` takes.
        load: In Erlang for the whole network.
        requests: The steps of an episode.
        protection: A protected request also needs one of `k2` backups, and gets the first that fits.
        algorithm: The baseline: a built-in provisioner, which plays the warm-up and `step_baseline`.
        observation: With "spectrum" it is a dictionary: the vector as `features`, and as `free` the free
            channels by fibre and slot.
        k1: As for `simulate`, as are the other keywords.
    """

    def __init__(
        self,
        instance: Source,
        load: float,
        *,
        requests: int = 10_000,
        protection: Protection = "none",
        algorithm: str = "first-fit",
        observation: Literal["routes", "spectrum"] = "routes",
        k1: int = 5,
        k2: int = 10,
        route_order: RouteOrder | None = None,
        gbps: Sizes | None = None,
        slots: Sizes | None = None,
        holding: Holding = "exponential",
        mcfp: float | None = None,
        warm_up: int | None = None,
        render_mode: None = None,
    ) -> None:
        self._batch = _Batch(dict(locals()) | {"num_envs": 1})
        self.observation_space, self.action_space = self._batch.spaces()

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Begins an episode in a network that the baseline has filled."""
        _refuse(options)
        super().reset(seed=seed)
        features, free, masks, _, _ = self._batch.reset([seed], self.np_random)
        return self._observation(features[0], free), {"action_mask": masks[0]}

    def step(self, action: SupportsIndex) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        """Answers the request. The last step of an episode gives its `blocking` in `info`."""
        return self._step(operator.index(action))

    def step_baseline(self) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        """A step in which the baseline answers, on any route that it likes."""
        return self._step(None)

    def baseline_action(self) -> int:
        """The action that the baseline would take, to imitate. "layered" has none, as it takes any route."""
        return int(self._batch.baseline_actions()[0])

    def action_masks(self) -> NDArray[np.bool_]:
        """The latest mask, as `MaskablePPO` of Stable Baselines asks for it."""
        return self._batch.action_masks().reshape(-1)

    @property
    def instance(self) -> Instance:
        """The network and its demands."""
        instance: Instance = self._batch.keywords["instance"]
        return instance

    @property
    def request(self) -> Request:
        """The request that awaits its answer."""
        return self._batch.core.request()

    @property
    def routes(self) -> tuple[Route, ...]:
        """The routes of the latest request."""
        return self._batch.core.routes()

    @property
    def occupancy(self) -> Occupancy:
        """The channels that are held now."""
        return Occupancy(self._batch.core.occupancy())

    @property
    def study(self) -> Study | None:
        """The figures of the last episode that came to its end."""
        return self._batch.studies()[0]

    def _step(self, action: int | None) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        features, free, mask, reward, is_over = self._batch.core.step_one(action)
        self._batch.masks = mask
        info: dict[str, Any] = {"action_mask": mask}
        if is_over:
            info["blocking"] = self._batch.blockings().item()
        return self._observation(features, free), reward, False, is_over, info

    def _observation(self, features: NDArray[np.float32], free: NDArray[np.int8] | None) -> Any:
        return (
            features if free is None else {"features": features, "free": free.reshape(self._batch.fibres, -1)}
        )


class VectorEnv(gymnasium.vector.VectorEnv[Any, Any, Any]):
    """Many environments, stepped in one call on all cores.

    Each behaves as an `Env`, and `reset(seed=s)` gives them the seeds `s`, `s + 1` and so on. One whose
    episode is over begins the next at the following step, which ignores its action and gives no reward.

    Args:
        num_envs: The number of environments.
        threads: 0 is all cores. The results do not depend on it.
        setting: The arguments of `Env`, as keywords.
    """

    metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP, "render_modes": []}

    def __init__(self, num_envs: int, *, threads: int = 0, **setting: Any) -> None:
        self._batch = _Batch(Env(**setting)._batch.keywords | {"num_envs": num_envs, "threads": threads})
        self.num_envs = num_envs
        self._nowhere, self._everywhere = np.zeros(num_envs, np.bool_), np.ones(num_envs, np.bool_)
        self.single_observation_space, self.single_action_space = self._batch.spaces()
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        """Begins an episode in each environment."""
        _refuse(options)
        seeds: Sequence[int | None]
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = range(seed, seed + self.num_envs)
        else:
            seeds = [None] * self.num_envs if seed is None else list(seed)
        features, free, masks, _, _ = self._batch.reset(seeds, self.np_random)
        return self._observation(features, free), self._info(masks)

    def step(self, actions: ArrayLike) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        """Answers each request. Where an episode ends, `info` has its `blocking`."""
        array = np.asarray(actions)
        if array.shape != (self.num_envs,) or array.dtype.kind not in "iu":
            raise InputError(f"the actions must be {self.num_envs} integers, not {array.dtype} {array.shape}")
        return self._step(array.astype(np.int64, copy=False))

    def step_baseline(self) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        """A step in which the baseline answers everywhere."""
        return self._step(None)

    def baseline_actions(self) -> NDArray[np.int64]:
        """As `Env.baseline_action`, for each environment."""
        return self._batch.baseline_actions()

    def action_masks(self) -> NDArray[np.bool_]:
        """The latest masks."""
        return self._batch.action_masks()

    @property
    def studies(self) -> list[Study | None]:
        """As `Env.study`, for each environment."""
        return self._batch.studies()

    def _step(self, actions: NDArray[np.int64] | None) -> tuple[Any, Any, Any, Any, dict[str, Any]]:
        features, free, masks, rewards, are_over = self._batch.core.step(actions)
        self._batch.masks, info = masks, self._info(masks)
        if are_over is None:
            are_over = self._nowhere.copy()
        else:
            info.update(blocking=np.where(are_over, self._batch.blockings(), 0.0), _blocking=are_over.copy())
        return self._observation(features, free), rewards, self._nowhere.copy(), are_over, info

    def _info(self, masks: NDArray[np.int8]) -> dict[str, Any]:
        return {"action_mask": masks, "_action_mask": self._everywhere.copy()}

    def _observation(self, features: NDArray[np.float32], free: NDArray[np.int8] | None) -> Any:
        if free is None:
            return features
        return {"features": features, "free": free.reshape(self.num_envs, self._batch.fibres, -1)}


class _Batch:
    """What both forms do with the library's environments."""

    def __init__(self, arguments: dict[str, Any]) -> None:
        if arguments.get("render_mode") is not None:
            raise UnsupportedError("the environments do not render")
        if not isinstance(arguments["algorithm"], str):
            raise TypeError("`algorithm` must be the name of a built-in provisioner")
        instance = as_instance(arguments["instance"], simulated=True)
        self.size = {key: arguments.pop(key) for key in ("num_envs", "threads") if key in arguments}
        self.keywords = {key: value for key, value in arguments.items() if key not in ("self", "__class__")}
        self.keywords.update(
            instance=instance, gbps=sizes_as_text(arguments["gbps"]), slots=sizes_as_text(arguments["slots"])
        )
        self.core = _core.Environments(instance._core, self.keywords | self.size)
        self.fibres = self.core.sizes()[1]
        self.masks: NDArray[np.int8] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Batch, (self.keywords | self.size,)

    def spaces(self) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
        features, fibres, routes, slots = self.core.sizes()
        vector = spaces.Box(0.0, 1.0, (features,), np.float32)
        actions: spaces.Space[Any] = spaces.Discrete(routes * slots + 1)
        if not fibres:
            return vector, actions
        return spaces.Dict(features=vector, free=spaces.MultiBinary((fibres, slots))), actions

    def reset(self, seeds: Sequence[int | None], random: np.random.Generator) -> "_core._Steps":
        if self.masks is None:
            seeds = [int(random.integers(1 << 63)) if seed is None else seed for seed in seeds]
        step = self.core.reset(seeds)
        self.masks = step[2]
        return step

    def action_masks(self) -> NDArray[np.bool_]:
        if self.masks is None:
            raise InputError("there is no request yet; call `reset` first")
        return self.masks.astype(np.bool_)

    def baseline_actions(self) -> NDArray[np.int64]:
        if self.keywords["algorithm"] == "layered":
            raise UnsupportedError("`layered` takes routes that no action names; use `step_baseline`")
        return self.core.baseline_actions()

    def studies(self) -> list[Study | None]:
        return [None if core is None else Study(core) for core in self.core.studies()]

    def blockings(self) -> NDArray[np.float64]:
        return np.array([study.points[0].blocking if study else 0.0 for study in self.studies()])


def _refuse(options: dict[str, Any] | None) -> None:
    if options:
        raise UnsupportedError(f"`reset` takes no options, and got {', '.join(options)}")


for _name in BENCHMARKS:
    gymnasium.register(
        f"lightpath/{_name}-v0",
        entry_point="lightpath.gym:Env",
        vector_entry_point="lightpath.gym:VectorEnv",
        kwargs=benchmark(_name),
    )
