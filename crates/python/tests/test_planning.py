import html
import itertools
import json
import math
import pickle

import networkx as nx
import openpyxl
import pandas as pd
import pytest

import lightpath


@pytest.mark.parametrize(
    ("sample", "options"),
    [
        ("nsfnet", {"seed": 3, "iterations": 500}),
        ("nsfnet", {"algorithm": "three-stage"}),
        ("nsfnet", {"protection": "dedicated", "objective": "mlps", "mlps_weight": 2.5, "iterations": 200}),
        ("iberia", {"seed": 1, "iterations": 100}),
    ],
)
def test_the_same_seed_gives_the_plan_file_of_the_command(command, sample, options):
    flags = [word for name, value in options.items() for word in (f"--{name.replace('_', '-')}", value)]
    assert lightpath.plan(sample, **options).to_json() == command("plan", sample, "-o", "-", *flags)


def test_a_plan_names_everything(ring, ring_plan):
    assert [(c.source, c.target) for c in ring_plan.connections] == [("A", "C"), ("A", "C"), ("B", "D")]
    ends = {link.name: {link.source, link.target} for link in ring.links}
    for segment in ring_plan.segments:
        assert [ends[link] for link in segment.links] == list(map(set, itertools.pairwise(segment.nodes)))
    channels = {(hop, s.wavelength) for s in ring_plan.segments for hop in itertools.pairwise(s.nodes)}
    assert len(channels) == ring_plan.figures.wavelength_links
    assert len(channels) == sum(load.working + load.spare for load in ring_plan.link_loads)
    assert f"3 served, 0 blocked, cost {ring_plan.cost:g}" in repr(ring_plan)


def test_pandas_takes_the_tables(ring, ring_plan):
    assert list(pd.DataFrame(ring_plan.segments)["role"]) == ["working", "backup"] * 3
    assert pd.DataFrame(ring.links)["length_km"].sum() == 1250
    assert list(pd.DataFrame(ring_plan.connections)["target"]) == ["C", "C", "D"]


def test_a_plan_survives_pickling_and_its_files(ring, ring_plan, tmp_path):
    assert pickle.loads(pickle.dumps(ring_plan)) == ring_plan
    assert pickle.loads(pickle.dumps(ring_plan.connections)) == ring_plan.connections
    for suffix in ("json", "csv", "html", "xlsx"):
        ring_plan.write(tmp_path / f"plan.{suffix}")
    assert lightpath.read_plan(ring, tmp_path / "plan.json") == ring_plan
    assert list(pd.read_csv(tmp_path / "plan.csv")["wavelength"]) == [
        s.wavelength for s in ring_plan.segments
    ]
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Lightpaths"].max_row == 1 + 6
    assert html.escape((tmp_path / "plan.html").read_text()) in ring_plan._repr_html_()


def test_the_verifier_finds_a_clash_and_a_new_duct(ring, ring_plan):
    assert lightpath.verify(ring, ring_plan) == ring_plan.figures
    file = json.loads(ring_plan.to_json())
    file["connections"][1] = file["connections"][0]
    with pytest.raises(lightpath.InvalidPlanError) as caught:
        lightpath.verify(ring, file)
    assert len(caught.value.violations) > 1
    first = ring_plan.connections[0]
    dug = lightpath.read(ring, risks={"trench": [first.working.links[0], first.backups[0].links[0]]})
    with pytest.raises(lightpath.InvalidPlanError, match="trench"):
        lightpath.verify(dug, ring_plan)


def test_a_kept_plan_only_grows(ring, ring_plan):
    more = lightpath.Demand(name="new", source="D", target="B")
    grown = lightpath.plan(lightpath.read(ring, demands=[*ring.demands, more]), keep=ring_plan, iterations=50)
    assert [(change.kind, change.demand) for change in lightpath.diff(ring_plan, grown)] == [("added", "new")]


def test_a_bridge_blocks_unless_it_is_best_effort():
    instance = lightpath.read(nx.lollipop_graph(3, 1), demands=[(0, 3)])
    assert [blocked.reason for blocked in lightpath.plan(instance).blocked] == ["no-disjoint-pair"]
    assert lightpath.plan(instance, best_effort=True, iterations=10).figures.exposed == 1


def test_the_bound_lies_below_the_exact_optimum(ring, ring_plan, tmp_path):
    exact = lightpath.plan(ring, algorithm="ilp3", protection="dedicated")
    assert exact.is_optimal and exact.cost == lightpath.plan(ring, protection="dedicated").cost
    bounded = lightpath.plan(ring, iterations=200, bound=True)
    assert 0 < lightpath.lower_bound(ring_plan) == bounded.lower_bound <= bounded.cost
    lightpath.write_model(ring, tmp_path / "model.lp", algorithm="ilp3", protection="dedicated")
    assert "minimize" in (tmp_path / "model.lp").read_text().lower()


def test_the_fewest_sites_serve_a_long_line():
    line = nx.path_graph(4)
    nx.set_edge_attributes(line, 400, "length_km")
    sites = lightpath.choose_sites(lightpath.read(line, demands=[(0, 3)], reach_km=500), protection="none")
    assert sites.nodes == ("1", "2")
    plan = lightpath.plan(sites.instance, protection="none")
    assert [(needed.node, needed.working) for needed in plan.regenerators] == [("1", 1), ("2", 1)]


def test_routes_are_those_of_networkx():
    graph = nx.petersen_graph()
    for position, edge in enumerate(graph.edges):
        graph.edges[edge]["cost"] = 1 + position * 7 % 11
    instance, paths = lightpath.read(graph), list(nx.shortest_simple_paths(graph, 0, 7, "cost"))
    costs = [nx.path_weight(graph, path, "cost") for path in paths]
    assert [route.cost for route in lightpath.shortest_routes(instance, 0, 7, k=1000)] == costs
    links = [set(map(frozenset, itertools.pairwise(path))) for path in paths]
    pairs = itertools.combinations(zip(costs, links, strict=True), 2)
    pair = lightpath.disjoint_pair(instance, 0, 7)
    assert pair.working.cost + pair.backup.cost == min(
        a + b for (a, one), (b, other) in pairs if not one & other
    )


def test_failures_switch_and_drop(ring, ring_plan):
    for link in ring.links:
        impact = lightpath.fail(ring_plan, f"link:{link.name}")
        hit = [position for position, c in enumerate(ring_plan.connections) if link.name in c.working.links]
        assert ([switch.connection for switch in impact.switched], impact.lost) == (hit, ())
    assert [(loss.connection, loss.cause) for loss in lightpath.fail(ring_plan, "node:B").lost] == [
        (2, "end-node")
    ]
    names = [f"link:{link.name}" for link in ring.links]
    lost = sum(len(lightpath.fail(ring_plan, *pair).lost) for pair in itertools.combinations(names, 2))
    study = lightpath.double_failures(ring_plan, worst=3)
    assert (study.pairs, study.backup_cut + study.contested, len(study.worst_by_traffic)) == (10, lost, 3)


def test_availability_follows_the_formula(ring):
    plan = lightpath.plan(ring, protection="none")
    lengths = {link.name: link.length_km for link in ring.links}
    found = lightpath.availability(plan, cuts=3, repair_hours=8)
    for connection, figures in zip(plan.connections, found.connections, strict=True):
        hours = [8760 * 1000 / (3 * lengths[link]) for link in connection.working.links]
        assert figures.estimate == pytest.approx(math.prod(up / (up + 8) for up in hours), rel=1e-12)
    assert [miss.connection for miss in lightpath.target_misses(plan, 0.9999)] == [0, 1, 2]


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"protection": "all"}, lightpath.InputError, "protection.*dedicated"),
        ({"protection": None}, TypeError, '"none"'),
        ({"seed": None}, TypeError, "seed"),
        ({"seed": 0.5}, TypeError, "seed"),
        ({"seed": -1}, lightpath.InputError, "seed"),
        ({"seed": "one"}, TypeError, "seed"),
        ({"time_limit": math.nan}, lightpath.InputError, "time_limit"),
        ({"mlps_weight": 2}, lightpath.InputError, "mlps"),
        ({"algorithm": "three-stage", "objective": "mlps"}, lightpath.UnsupportedError, "three-stage"),
        ({"algorithm": "jwa", "policy": min}, lightpath.UnsupportedError, "policy"),
        ({"keep": 7}, TypeError, "plan"),
    ],
)
def test_a_wrong_option_is_named(ring, options, error, words):
    with pytest.raises(error, match=words):
        lightpath.plan(ring, **options)


def test_an_unknown_name_is_a_lookup_error(ring, ring_plan):
    with pytest.raises(lightpath.UnknownNameError, match='"Z"'):
        lightpath.disjoint_pair(ring, "A", "Z")
    with pytest.raises(LookupError, match="link:NAME"):
        lightpath.fail(ring_plan, "AB")
