import threading

import numpy as np
import pytest

import lightpath

SETTING = lightpath.benchmark("deeprmsa-nsfnet", load=400, requests=1200, replications=2, warm_up=300)


def figures(study):
    return [
        (point.blocked, point.working_hops, point.spectrum_use, point.mode_shares) for point in study.points
    ]


def first_fit_from_the_occupancy(admission):
    for route, slots in zip(admission.routes, admission.slots, strict=True):
        free = admission.occupancy.free_along(route).all(axis=0)
        starts = np.lib.stride_tricks.sliding_window_view(free, slots).all(axis=1)
        if starts.any():
            return route, starts.argmax()
    return None


def first_fit_from_the_mask(admission):
    mask = admission.mask
    return np.unravel_index(mask.argmax(), mask.shape) if mask.any() else None


@pytest.mark.parametrize("provisioner", [first_fit_from_the_occupancy, first_fit_from_the_mask])
def test_first_fit_in_python_is_the_built_in_one(provisioner):
    expected = lightpath.simulate(**SETTING)
    assert figures(lightpath.simulate(**SETTING | {"algorithm": provisioner})) == figures(expected)
    assert expected.points[0].blocked > 20


def test_last_fit_as_a_policy_is_the_built_in_one():
    own = lightpath.simulate(**SETTING, policy=lambda fit: fit.candidates[-1])
    assert figures(own) == figures(lightpath.simulate(**SETTING | {"algorithm": "last-fit"}))


def test_lots_follow_the_seed():
    def draw(fit):
        return fit.candidates[int(fit.random * len(fit.candidates))]

    plans = [
        lightpath.plan("nsfnet", algorithm="greedy", protection="none", policy=draw, seed=s)
        for s in (1, 1, 2)
    ]
    assert plans[0] == plans[1] and plans[0].connections != plans[2].connections


@pytest.mark.parametrize("algorithm", ["search", "greedy", "three-stage"])
def test_a_policy_sees_the_channels_of_a_plan_in_the_making(ring, algorithm):
    seen = []

    def cheapest(fit):
        seen.append(fit)
        return fit.candidates[fit.new_costs.argmin()]

    assert not lightpath.plan(ring, algorithm=algorithm, policy=cheapest, iterations=20).blocked
    assert any(fit.occupancy.lit.any() for fit in seen)
    costs = {link.name: link.cost for link in ring.links}
    for fit in seen:
        free = fit.occupancy.free_along(fit.route)
        assert fit.new_costs == pytest.approx(
            [costs[link] for link in fit.route.links] @ free[:, fit.candidates]
        )


def test_a_provisioner_may_leave_the_listed_routes(ring):
    longest = lightpath.shortest_routes(ring, "B", "D", k=2)[-1]
    live = lightpath.LiveNetwork(ring, k1=1, algorithm=lambda _: (longest, 6))
    connection = live.provision("B", "D")
    assert (connection.working.links, connection.working.wavelength) == (longest.links, 6)
    assert len(connection.backups) == 1
    for ends in ("BD", "AC"):
        with pytest.raises(lightpath.StrategyError):
            live.provision(*ends)


class OwnError(Exception):
    pass


def raises(_):
    raise OwnError


WRONG = [
    ("algorithm", raises, OwnError),
    ("policy", raises, OwnError),
    *[
        ("policy", lambda _, answer=answer: answer, lightpath.StrategyError)
        for answer in (None, -1, 8, 0.0, 2**70, True)
    ],
    *[
        ("algorithm", lambda _, answer=answer: answer, lightpath.StrategyError)
        for answer in (0, "no", (99, 0), (0, 8), (0, -1), (0, 1.5), (0, 1, 2), (None, 1))
    ],
]


@pytest.mark.parametrize(("keyword", "function", "error"), WRONG)
def test_a_wrong_answer_or_an_exception_comes_back_and_damages_nothing(
    ring, ring_plan, keyword, function, error
):
    live = lightpath.LiveNetwork(ring_plan, **{keyword: function})
    before = live.snapshot()
    with pytest.raises(error):
        live.provision("A", "B")
    assert live.snapshot() == before
    with pytest.raises(error):
        lightpath.simulate(ring, 5, **{keyword: function})
    if keyword == "policy":
        with pytest.raises(error):
            lightpath.plan(ring, policy=function)


def test_a_live_network_goes_on_after_an_exception(ring):
    answers = iter([(0, 0), (0, 0), (0, 1)])
    live = lightpath.LiveNetwork(ring, algorithm=lambda _: next(answers))
    live.provision("A", "C")
    with pytest.raises(lightpath.StrategyError, match="no room"):
        live.provision("A", "C")
    assert live.provision("A", "C").working.wavelength == 1


def test_one_exception_ends_all_replications_and_comes_on_the_callers_thread(ring):
    threads = []

    def fails_once(_):
        threads.append(threading.current_thread())
        if len(threads) == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lightpath.simulate(ring, 5, algorithm=fails_once, requests=1e12)
    assert threads == [threading.current_thread()]
    answers = iter([(99, 0)])
    with pytest.raises(lightpath.StrategyError):
        lightpath.simulate(ring, 5, algorithm=lambda _: next(answers, None), requests=1e12)


def test_the_studies_of_two_lambdas_do_not_merge(ring):
    one = lightpath.simulate(ring, 5, algorithm=lambda _: None, requests=10)
    other = lightpath.simulate(ring, 5, algorithm=lambda _: (0, None), requests=10, seed=1)
    with pytest.raises(lightpath.InputError):
        one.merge(other)
