import json
import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import pandas as pd
import pytest
from dask.distributed import Client

import lightpath

SWEEP = lightpath.benchmark(
    "deeprmsa-nsfnet", load=[300, 250], algorithm="random-fit", requests=3001, warm_up=500
)


def last_place(admission):
    routes, starts = admission.mask.nonzero()
    return (routes[-1], starts[-1]) if len(routes) else None


def test_one_link_blocks_as_erlang_says():
    instance = lightpath.read(nx.path_graph(2), demands=[(0, 1)], wavelengths=5)
    (point,) = lightpath.simulate(instance, 4, protection="none", requests=40_000, confidence=0.999).points
    terms = [4**busy / math.factorial(busy) for busy in range(6)]
    assert point.blocking_interval[0] < terms[-1] / sum(terms) < point.blocking_interval[1]
    assert point.blocked_by_cause == {"no-wavelength": point.blocked}
    carried = lightpath.load_at(
        instance, terms[-1] / sum(terms), protection="none", requests=20_000, confidence=0.999
    )
    assert carried.interval[0] < 4 < carried.interval[1]


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({"instance": "nsfnet", "load": 600}, "nsfnet --load 600"),
        (
            {"instance": "nsfnet", "load": 600, "algorithm": "dpm", "k1": 3, "mcfp": 0.05, "buffer": True},
            "nsfnet --load 600 --algorithm dpm --k1 3 --mcfp 0.05 --buffer 1",
        ),
        (
            lightpath.benchmark("deeprmsa-nsfnet", algorithm="first-fit"),
            "deeprmsa-nsfnet --load 250 --gbps 25-100 --holding truncated --protection none --algorithm first-fit"
            " --k1 5 --route-order length",
        ),
        (
            lightpath.benchmark("ptrnet-usnet", algorithm="best-fit"),
            "ptrnet-usnet --load 330 --slots 1:14,2:3,3:2,4:1 --protection none --algorithm best-fit --k1 5"
            " --route-order length",
        ),
    ],
)
def test_the_same_seed_gives_the_study_of_the_command(command, tmp_path, options, flags):
    study = lightpath.simulate(**options, requests=2000, replications=1, warm_up=1000, seed=5)
    common = "--requests 2000 --replications 1 --warm-up 1000 --seed 5 --json"
    (tmp_path / "study.json").write_text(command("simulate", *flags.split(), *common.split()))
    assert study == lightpath.read_study(tmp_path / "study.json")
    assert study.points[0].blocked > 0


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_gives_the_figures_of_one_process(kind):
    fractions = []
    with kind(2) as executor:
        study = lightpath.simulate(
            **SWEEP, executor=executor, progress=lambda done: fractions.append(done.fraction)
        )
    assert study == lightpath.simulate(**SWEEP)
    assert fractions == [eighths / 8 for eighths in range(1, 9)]


def test_a_dask_cluster_gives_exactly_the_figures_of_one_process():
    def refuse_long_routes(admission):
        return (0, None) if len(admission.routes[0].links) < 4 else None

    own = SWEEP | {"algorithm": refuse_long_routes, "requests": 400, "warm_up": 0}
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as client:
        for executor, options in [(client, SWEEP), (client.get_executor(), SWEEP), (client, own)]:
            spread, alone = lightpath.simulate(**options, executor=executor), lightpath.simulate(**options)
            assert spread == alone and spread.points == alone.points
            assert all(point.blocked > 0 and point.replications == 4 for point in spread.points)


def test_a_trace_is_one_task(ring, tmp_path):
    (tmp_path / "trace.csv").write_text("time,holding,from,to\n" + "0,5,A,C\n" * 20)
    with ThreadPoolExecutor(1) as executor:
        study = lightpath.simulate(
            ring, trace=tmp_path / "trace.csv", protection="dedicated", executor=executor
        )
    # Every pair takes `DA`, the one way out of A that is not on the bridge.
    assert (study.points[0].requests, study.points[0].blocked) == (20, 20 - ring.wavelengths)


def test_a_study_survives_pickling_and_its_files(tmp_path):
    study = lightpath.simulate(**SWEEP)
    assert pickle.loads(pickle.dumps(study)).points == study.points
    for suffix in ("json", "csv", "svg"):
        study.write(tmp_path / f"study.{suffix}")
    blocked = list(pd.DataFrame(study.points)["blocked"])
    assert list(pd.read_csv(tmp_path / "study.csv")["blocked"]) == blocked
    assert [
        point["blocked"] for point in json.loads((tmp_path / "study.json").read_text())["points"]
    ] == blocked
    other = lightpath.simulate(**SWEEP | {"algorithm": last_place, "requests": 100, "warm_up": 0})
    lightpath.write_chart([study, other], tmp_path / "both.svg")
    assert "last_place" in (tmp_path / "both.svg").read_text()
    with pytest.raises(lightpath.InputError, match="algorithm"):
        study.merge(other)
    assert study.merge(lightpath.simulate(**SWEEP, seed=1)).points[0].requests == 6002


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"load": None}, "loads"),
        ({"load": -1}, "load"),
        ({"slots": 2}, "exclude"),
        ({"gbps": range(5, 5)}, "smallest"),
        ({"holding": "long"}, "truncated"),
        ({"replications": 0}, "replications"),
        ({"k1": 0}, "k1"),
    ],
)
@pytest.mark.parametrize("has_executor", [False, True])
def test_a_wrong_option_is_named(options, words, has_executor):
    with ThreadPoolExecutor(1) as executor, pytest.raises(lightpath.InputError, match=words):
        lightpath.simulate(**SWEEP | options, executor=executor if has_executor else None)


@pytest.mark.filterwarnings("ignore::lightpath.InputWarning")
@pytest.mark.parametrize(
    ("traffic", "simulated"),
    [(b"0,0.9,0\n0,0,0.1\n0,0,0", False), (b"from,to,Erlangs\n0,1,4.5\n1,2,0.5", True)],
)
def test_weights_stay_with_an_instance_that_is_changed_or_pickled(traffic, simulated):
    instance = lightpath.read(nx.path_graph(3), demands=traffic, simulated=simulated)
    instance = pickle.loads(pickle.dumps(lightpath.read(instance, wavelengths=1)))
    (point,) = lightpath.simulate(instance, 1, protection="none").points
    assert point.blocking == pytest.approx(0.9 * 0.9 / 1.9 + 0.1 * 0.1 / 1.1, abs=0.01)
