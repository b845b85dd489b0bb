import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lightpath
from lightpath import Demand, Mode


def wanted(instance):
    return [(demand.source, demand.target, demand.count) for demand in instance.demands]


@pytest.mark.parametrize("name", lightpath.SAMPLES)
def test_a_sample_is_the_same_from_every_kind_of_source(name, tmp_path):
    instance = lightpath.read(name)
    instance.write(tmp_path / "a.json")
    text = instance.to_json()
    for source in (
        tmp_path / "a.json",
        str(tmp_path / "a.json"),
        text,
        text.encode(),
        json.loads(text),
        instance,
    ):
        assert lightpath.read(source) == instance
    assert pickle.loads(pickle.dumps(instance)) == instance
    assert repr(instance).startswith(f"<Instance '{name}': {len(instance.nodes)} nodes")


@pytest.mark.parametrize(
    "demands",
    [
        [(0, 2, 3), (1, 3)],
        {(0, 2): 3, (1, 3): 1},
        np.array([[0, 2, 3], [1, 3, 1]]),
        [{"source": 0, "target": 2, "count": 3}, {"source": 1, "target": 3, "count": 1}],
        [Demand(source="0", target="2", count=3), Demand(source="1", target="3")],
        pd.DataFrame({"from": [0, 1], "to": [2, 3], "count": [3, 1]}),
        pd.DataFrame({"from": [0, 1], "to": [2, 3], "count": [3, 1], "slots": None}).set_index(
            ["from", "to"]
        ),
        pd.Series({(0, 2): 3, (1, 3): 1}),
        nx.DiGraph([(0, 2, {"count": 3}), (1, 3, {"count": 1})]).edges,
    ],
)
def test_demands_come_in_any_table(demands):
    assert wanted(lightpath.read(nx.cycle_graph(4), demands=demands)) == [("0", "2", 3), ("1", "3", 1)]


@pytest.mark.parametrize("name", ["nsfnet", "iberia"])
def test_an_instance_takes_its_own_records_back(name):
    instance = lightpath.read(name)
    again = lightpath.read(instance, demands=instance.demands)
    assert again.demands == instance.demands


def test_every_field_of_a_demand_arrives(ring):
    demands = [
        Demand(name="a, b", source="A", target="C", gbps=212.125, mcfp=0.125, protection="dedicated"),
        Demand(name="wide", source="B", target="D", count=2, slots=3, reach_km=1234.5),
    ]
    modes = [Mode(name="long", gbps=112.5, slots=4, reach_km=2000.125), Mode(name="any", gbps=50)]
    instance = lightpath.read(ring, demands=demands, modes=modes)
    assert (instance.demands, instance.modes) == (tuple(demands), tuple(modes))
    groomed = [Demand(name="small", source="A", target="C", rate=3)]
    assert lightpath.read(ring, demands=groomed, wavelength_capacity=48).demands == tuple(groomed)


def test_a_graph_keeps_its_keys_its_parallel_links_and_its_ducts():
    graph = nx.MultiGraph()
    graph.add_node((0, 1), label="ignored")
    graph.add_edge((0, 1), "B", "north", length_km=np.float32(12.5), risks={"river", "rail"})
    graph.add_edge((0, 1), "B", "south", length_km=np.int64(20), risks=["rail"])
    with pytest.warns(lightpath.InputWarning, match="^a parallel link"):
        instance = lightpath.read(graph)
    assert [node.name for node in instance.nodes] == ["(0, 1)", "B"]
    assert [(link.name, link.length_km) for link in instance.links] == [("north", 12.5), ("south", 20)]
    assert {risk.name: risk.links for risk in instance.risks} == {
        "rail": ("north", "south"),
        "river": ("north",),
    }
    with pytest.raises(lightpath.BlockedError, match="rail"):
        lightpath.disjoint_pair(instance, (0, 1), "B")


def test_names_with_signs_in_them_stay_whole():
    names = ["a;b;c", 'd, "e"', "007", "f|g\th"]
    links = pd.DataFrame({"source": names, "target": [*names[1:], names[0]]})
    instance = lightpath.read(links, demands=[(names[0], name) for name in names[1:]])
    assert wanted(instance) == [(names[0], name, 1) for name in names[1:]]


@pytest.mark.filterwarnings("ignore:the traffic has no unit")
def test_a_matrix_goes_by_its_labels():
    matrix = pd.DataFrame(0, index=[2, 1, 0], columns=[0, 1, 2])
    matrix.loc[2, 1] = 7
    assert wanted(lightpath.read(nx.cycle_graph(3), demands=matrix)) == [("2", "1", 7)]
    with pytest.raises(lightpath.InputError, match="labels"):
        lightpath.read(nx.cycle_graph(3), demands=matrix.to_numpy())


def test_a_graph_needs_no_names_for_its_links():
    graph = nx.Graph([(0, 1, {"weight": 5, "cost": 5}), (1, 2, {"weight": 7, "cost": float("nan")})])
    with pytest.warns(lightpath.InputWarning, match="has no cost"):
        instance = lightpath.read(graph, risks={"duct": [(1, 0), (1, 2)]}, columns={"length_km": "weight"})
    assert instance.risks[0].links == tuple(link.name for link in instance.links)
    assert [link.length_km for link in instance.links] == [5, 7]


@pytest.mark.parametrize(
    "options", [{"demands": [], "traffic": "uniform"}, {"line_rate": 10}, {"regenerators": {"A": 2}}]
)
def test_an_option_that_would_be_ignored_is_refused(ring, options):
    with pytest.raises((lightpath.InputError, TypeError), match=next(iter(options))):
        lightpath.read(ring, **options)


def test_an_empty_table_leaves_no_demands():
    assert lightpath.read("nsfnet", demands=[]).demands == ()


def test_two_keys_with_one_name_are_refused():
    with pytest.raises(lightpath.InputError, match="'1'"):
        lightpath.read(nx.Graph([(1, "1")]))


def test_a_network_goes_to_networkx_and_back(ring):
    again = lightpath.read(ring.to_networkx())
    assert again.risks == ring.risks
    assert {(link.name, link.cost, link.length_km) for link in again.links} == {
        (link.name, link.cost, link.length_km) for link in ring.links
    }


@pytest.mark.filterwarnings("ignore:a parallel link")
def test_a_risk_finds_links_of_any_name():
    names = ["Oslo/Voss", "a; b", "x & y, z", 'the "old" one']
    graph = nx.MultiGraph()
    for name in names:
        graph.add_edge("A", "B", name=name)
    risks = {"north": names[:2], "south": names[2:]}
    assert {risk.name: list(risk.links) for risk in lightpath.read(graph, risks=risks).risks} == risks


def test_a_warning_of_the_reader_points_at_the_caller():
    table = b"from,to\nA,B\nB,B\n"
    with pytest.warns(lightpath.InputWarning, match="self-loop") as caught:
        lightpath.shortest_routes(table, "A", "B")
    assert caught[0].filename == __file__
    with pytest.raises(lightpath.ReadError):
        lightpath.read(table, strict=True)


def test_an_error_names_its_place_and_survives_pickling(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,length_km\nA,B,10\nB,C,far\n")
    with pytest.raises(lightpath.ReadError) as caught:
        lightpath.read(path)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.path, copy.line, str(copy)) == (path, 3, str(caught.value))


def test_a_doubtful_column_names_the_keyword_that_settles_it():
    table = b"from,to,capacity\nA,B,40\n"
    with pytest.raises(lightpath.ReadError, match="columns=") as caught:
        lightpath.read(table)
    assert caught.value.keyword == "columns"
    assert lightpath.read(table, columns={"wavelengths": "capacity"}).wavelengths == 40


def test_files_that_cannot_be_opened_raise_the_usual_errors(ring, tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        lightpath.read(tmp_path / "absent.json")
    assert caught.value.filename == str(tmp_path / "absent.json")
    with pytest.raises(FileNotFoundError):
        ring.write(tmp_path / "absent" / "a.json")
    with pytest.raises(lightpath.InputError, match="graphml"):
        ring.write(tmp_path / "a.gml")
    assert list(tmp_path.iterdir()) == []


def test_other_programs_read_the_drawings(ring, tmp_path):
    for suffix in ("graphml", "dot", "geojson"):
        lightpath.read("iberia").write(tmp_path / f"a.{suffix}")
    links = len(lightpath.read("iberia").links)
    assert nx.read_graphml(tmp_path / "a.graphml").number_of_edges() == links
    assert (tmp_path / "a.dot").read_text().count(" -- ") == links
    features = json.loads((tmp_path / "a.geojson").read_text())["features"]
    assert sum(feature["geometry"]["type"] == "LineString" for feature in features) == links


def test_the_options_give_the_instance_of_the_command(command, tmp_path):
    flags = "--traffic random --connections 30 --traffic-seed 4 --traffic-gbps 100,400 --modes elastic --reach 2000"
    flags += " --regenerators all --regenerator-cost 7 --guard-slots 1 --grid 191.3,12.5 --node-failures --costs length"
    expected = command("convert", "gcn-usnet", *flags.split())
    instance = lightpath.read(
        "gcn-usnet",
        traffic="random",
        connections=30,
        traffic_seed=4,
        traffic_gbps=[100, 400],
        modes="elastic",
        reach_km=2000,
        regenerators="all",
        regenerator_cost=7,
        guard_slots=1,
        grid=(191.3, 12.5),
        node_failures=True,
        costs="length",
    )
    assert instance.to_json() == expected


def test_a_planned_link_is_left_out_unless_it_is_asked_for():
    table = b"from,to,Status\nA,B,Active\nB,C,Planned"
    with pytest.warns(lightpath.InputWarning, match="include_status"):
        assert len(lightpath.read(table).links) == 1
    assert len(lightpath.read(table, include_status="planned").links) == 2


@pytest.mark.parametrize(("numbers", "closed"), [("itu", [0, 1]), (0, [21, 22]), (1, [20, 21])])
def test_bare_channels_need_their_numbering(numbers, closed):
    table, grid = b"from,to,Used channels\nA,B,21 22", (192.05, 100)
    with pytest.raises(lightpath.ReadError, match="channel_numbers"):
        lightpath.read(table, grid=grid)
    instance = lightpath.read(table, grid=grid, channel_numbers=numbers)
    assert json.loads(instance.to_json())["links"][0]["unavailable"] == closed
