import copy
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import lightpath
from lightpath.gym import Env, VectorEnv

SHORT = lightpath.benchmark("deeprmsa-nsfnet", load=350, requests=700, warm_up=400)


def play(env, step, seed):
    _, info = env.reset(seed=seed)
    total, is_over = 0, False
    while not is_over:
        _, reward, _, is_over, info = step(info)
        total += reward
    point = env.study.points[0]
    assert (total, info["blocking"]) == (point.requests - 2 * point.blocked, point.blocking)
    assert point.blocked > 0
    return env.study


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *((name, {}) for name in lightpath.BENCHMARKS),
        ("deeprmsa-nsfnet", {"protection": "shared", "observation": "spectrum"}),
    ],
)
@pytest.mark.filterwarnings("error")
def test_gymnasium_accepts_the_environment(name, changes):
    check_env(gymnasium.make(f"lightpath/{name}-v0", warm_up=50, **changes).unwrapped)


@pytest.mark.parametrize("name", ["deeprmsa-nsfnet", "ptrnet-usnet"])
def test_the_first_action_in_the_mask_gives_the_simulators_first_fit(name):
    setting = lightpath.benchmark(name, requests=2000)
    env = Env(**setting)
    study = play(env, lambda info: env.step(info["action_mask"].argmax()), seed=7)
    assert study == lightpath.simulate(**setting, replications=1, seed=7)


@pytest.mark.parametrize(
    ("baseline", "protection"), [("first-fit", "shared"), ("last-fit", "dedicated"), ("mscl", "none")]
)
def test_the_actions_of_a_baseline_give_its_figures(baseline, protection):
    setting = SHORT | {"protection": protection, "load": 500, "algorithm": baseline}
    env = Env(**setting)
    study = play(env, lambda _: env.step(env.baseline_action()), seed=1)
    assert study == lightpath.simulate(**setting, replications=1, seed=1)


def test_layered_plays_without_actions():
    setting = SHORT | {"load": 500, "algorithm": "layered"}
    env = Env(**setting)
    assert play(env, lambda _: env.step_baseline(), seed=2) == lightpath.simulate(
        **setting, replications=1, seed=2
    )
    with pytest.raises(lightpath.UnsupportedError):
        env.baseline_action()


@pytest.mark.parametrize("protection", ["none", "shared"])
def test_the_mask_says_which_actions_are_served(protection):
    env, random = Env(**SHORT | {"protection": protection}, observation="spectrum"), np.random.default_rng(0)
    observation, info = env.reset(seed=0)
    for _ in range(200):
        mask = info["action_mask"]
        assert (observation["free"] == env.occupancy.free).all() and (mask == env.action_masks()).all()
        assert all(route.nodes[0] == env.request.source for route in env.routes)
        routes = observation["features"][-25:].reshape(5, 5)
        assert routes[:, 4] * 100 == pytest.approx(mask[:-1].reshape(5, 100).sum(axis=1))
        assert routes[:, 1] * 13 == pytest.approx([len(route.links) for route in env.routes])
        action = random.choice(np.flatnonzero(mask)) if random.random() < 0.5 else random.integers(501)
        observation, reward, _, _, info = env.step(action)
        assert (reward == 1) == (mask[action] == 1 and action != 500)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_vector_form_is_many_single_environments(threads):
    setting = SHORT | {"requests": 5, "warm_up": 10, "observation": "spectrum"}
    ours = gymnasium.make_vec("lightpath/deeprmsa-nsfnet-v0", 64, threads=threads, **setting)
    theirs = gymnasium.vector.SyncVectorEnv([lambda: Env(**setting)] * 64)
    assert isinstance(ours, VectorEnv) and ours.observation_space == theirs.observation_space
    np.testing.assert_equal(ours.reset(seed=3), theirs.reset(seed=3))
    ours.action_space.seed(0)
    for _ in range(14):
        actions = ours.action_space.sample()
        np.testing.assert_equal(ours.step(actions), theirs.step(actions))


def test_a_wrong_action_changes_nothing():
    env, twin = VectorEnv(2, **SHORT), VectorEnv(2, **SHORT)
    with pytest.raises(lightpath.InputError, match="reset"):
        env.step([0, 0])
    env.reset(seed=0)
    twin.reset(seed=0)
    for actions in ([0, 501], [0, -1], [0], [0.5, 1]):
        with pytest.raises(lightpath.InputError):
            env.step(actions)
    np.testing.assert_equal(env.step(env.baseline_actions()), twin.step_baseline())


def test_an_episode_that_is_over_needs_a_reset_which_brings_new_arrivals():
    env = Env(**SHORT | {"requests": 1})
    first, _ = env.reset(seed=0)
    assert env.step(0)[3]
    with pytest.raises(lightpath.InputError, match="reset"):
        env.step(0)
    assert (env.reset()[0] != first).any()
    assert (pickle.loads(pickle.dumps(env)).reset(seed=0)[0] == first).all()


class Busy(Env):
    def __init__(self, load):
        super().__init__(**SHORT | {"load": load})


def test_a_subclass_can_be_copied():
    env = Busy(600)
    np.testing.assert_equal(copy.deepcopy(env).reset(seed=0), env.reset(seed=0))
