"""A demand's rules."""

import pandas as pd
import pytest

import lightpath
from lightpath.records import Demand

RULED = Demand(name="d", source="A", target="B", avoid=("link:AC",), via=("D",), max_hops=3, max_km=950.0)


def test_rules_come_from_records_dictionaries_and_frames(ring):
    instance = lightpath.read(ring, demands=[RULED])
    assert instance.demands == (RULED,)
    row = {"name": "d", "source": "A", "target": "B", "count": 1, "avoid": ["AC"], "via": ["D"]}
    for demands in [[row | {"max_hops": 3, "max_km": 950}], pd.DataFrame(instance.demands)]:
        assert lightpath.read(ring, demands=demands).demands == (RULED,)
    assert lightpath.plan(instance, protection="none").connections[0].working.nodes == ("A", "D", "C", "B")


def test_a_latency_for_all_blocks_with_a_proof(ring):
    plan = lightpath.plan(lightpath.read(ring, demands=[("A", "B")], max_latency_ms=4))
    assert plan.blocked[0].reason == "no-allowed-route" and "max_km" in plan.blocked[0].detail


def test_a_live_request_has_rules_too(ring):
    live = lightpath.LiveNetwork(ring, protection="dedicated")
    served = live.provision("A", "B", via=["D"], same_wavelength=True)
    assert "D" in served.working.nodes and served.working.wavelength == served.backups[0].wavelength
    with pytest.raises(lightpath.BlockedError, match="avoid"):
        live.provision("A", "B", avoid=["node:D"])
