"""Circuits in service: their audit, their repair, and a few moves."""

import json
import pickle

import openpyxl
import pandas as pd
import pytest

import lightpath

# The bridge cuts both paths of `bank`, and `web` takes the long way.
CIRCUITS = [
    {"circuit": "bank", "Gbit/s": 400, "route": "A > B", "backup route": "A > C > B", "wavelength": 0},
    {"circuit": "web", "Gbit/s": 10, "route": "B > A > D > C", "backup route": None, "wavelength": 1},
]


@pytest.fixture(scope="module")
def network(ring):
    return lightpath.read(json.loads(ring.to_json()) | {"demands": []})


def test_an_audit_takes_records_a_frame_or_a_file_and_agrees_with_the_command(network, tmp_path):
    pd.DataFrame(CIRCUITS).to_csv(tmp_path / "circuits.csv", index=False)
    found = lightpath.audit(network, CIRCUITS)
    for other in [pd.DataFrame(CIRCUITS), tmp_path / "circuits.csv"]:
        assert lightpath.audit(network, other).connections == found.connections
    assert not found.is_clean and not found.clashes and not found.faults
    assert [(f.failure, f.dropped, f.dropped_gbps) for f in found.worst_failures] == [
        ("risk:bridge", (0,), 400)
    ]
    assert pickle.loads(pickle.dumps(found)).connections == found.connections
    assert [lost.demand for lost in lightpath.fail(found, "risk:bridge").lost] == ["bank", "web"]
    assert len(lightpath.availability(found).connections) == 2
    found.write(tmp_path / "audit.xlsx")
    assert "Lightpaths" in openpyxl.load_workbook(tmp_path / "audit.xlsx").sheetnames


def test_clashes_and_broken_routes_are_listed(network):
    routes = {"a": "A-B", "b": "A-B-C", "c": "B-D"}
    found = lightpath.audit(
        network, [{"circuit": name, "route": route, "wavelength": 0} for name, route in routes.items()]
    )
    assert [(clash.demands, clash.link) for clash in found.clashes] == [(("a", "b"), "AB")]
    assert [fault.demand for fault in found.faults] == ["c"]


def test_a_repair_is_that_of_the_command(network, command, tmp_path):
    with pytest.raises(lightpath.InputError, match="repair"):
        lightpath.plan(network, keep=CIRCUITS)
    plan = lightpath.plan(network, keep=lightpath.audit(network, CIRCUITS), repair=True)
    assert (plan.changed, plan.interrupted) == (1, 0)
    assert [order.demand for order in plan.work_orders] == ["bank"]
    assert lightpath.audit(plan.instance, plan).is_clean
    network.write(tmp_path / "network.json")
    pd.DataFrame(CIRCUITS).to_csv(tmp_path / "circuits.csv", index=False)
    flags = ["--keep", tmp_path / "circuits.csv", "--repair", "-o", "-"]
    assert plan.to_json() == command("plan", tmp_path / "network.json", *flags)


def test_a_move_shortens_the_long_way(network):
    plan = lightpath.plan(network, keep=CIRCUITS[1:], moves=1)
    assert (plan.steps, plan.connections[0].working.nodes) == ((0,), ("B", "C"))


@pytest.mark.parametrize(
    "keywords", [{"repair": True}, {"moves": 1}, {"keep": CIRCUITS, "repair": True, "moves": 1}]
)
def test_repair_and_moves_need_circuits_and_exclude_each_other(ring, keywords):
    with pytest.raises(lightpath.InputError, match="`repair` and `moves`"):
        lightpath.plan(ring, **keywords)
