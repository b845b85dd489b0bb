import pickle

import networkx as nx
import pytest

import lightpath


def test_a_connection_goes_through_cuts_and_repairs(ring):
    live = lightpath.LiveNetwork(ring)
    east = live.provision("A", "C", name="east")
    assert (east.working.links, east.backups[0].links) == (("AC",), ("DA", "CD"))
    assert live.fail("link:AC").switched == ("east",)
    assert (live["east"].state, live.without_backup) == ("switched", ("east",))
    assert live.reprotect("east").backups[0].links == ("AB", "BC")
    assert live.fail("link:CD", "link:AB").lost == ("east",)
    with pytest.raises(lightpath.BlockedError, match='"east"'):
        live.restore(east)
    live.repair("link:AC")
    assert live.restore(east).working.links == ("AC",)
    assert set(live.down) == {"link:CD", "link:AB"}
    live.release(east)
    assert len(live) == 0 and not live.occupancy.lit.any()
    with pytest.raises(lightpath.UnknownNameError, match="east"):
        live.release(east)


def test_it_starts_from_a_plan_with_a_name_for_each_connection(ring_plan):
    live = lightpath.LiveNetwork(ring_plan)
    assert len({connection.name for connection in live}) == 3
    assert live.occupancy.lit.sum() == ring_plan.figures.wavelength_links
    assert lightpath.diff(ring_plan, live.snapshot()) == ()
    with pytest.raises(lightpath.InputError, match="belongs to"):
        live.provision("B", "D", name=ring_plan.connections[0].demand)


def test_a_copy_and_a_snapshot_keep_the_outage(ring_plan):
    live = lightpath.LiveNetwork(ring_plan)
    live.fail("risk:bridge")
    twin, resumed = live.copy(), lightpath.LiveNetwork(pickle.loads(pickle.dumps(live.snapshot())))
    assert list(twin) == list(live) == list(resumed)
    twin.repair("risk:bridge")
    assert (twin.down, live.down, resumed.down) == ((), ("risk:bridge",), ("risk:bridge",))
    with pytest.raises(TypeError, match="snapshot"):
        pickle.dumps(live)


def test_a_full_link_blocks_until_a_release():
    live = lightpath.LiveNetwork(lightpath.read(nx.path_graph(2), wavelengths=4), protection="none")
    wide = live.provision(0, 1, slots=3)
    assert live.occupancy.free.tolist() == [[False, False, False, True], [True] * 4]
    assert [(fibre.source, fibre.target) for fibre in live.occupancy.fibres] == [("0", "1"), ("1", "0")]
    with pytest.raises(lightpath.BlockedError) as caught:
        live.provision(0, 1, slots=2)
    assert caught.value.reason == "no-wavelength"
    live.release(wide)
    assert live.provision(0, 1, slots=2) in live


def test_defragmenting_takes_a_detour_back(ring):
    live = lightpath.LiveNetwork(ring, protection="none")
    live.fail("link:AB")
    detour = live.provision("A", "B")
    live.repair("link:AB")
    assert live.defragment(iterations=100) == (detour.name,)
    assert live[detour.name].working.links == ("AB",)


def test_fixed_routes_are_kept_to(ring):
    longest = lightpath.shortest_routes(ring, "A", "B", k=10)[-1]
    live = lightpath.LiveNetwork(ring, protection="none")
    assert live.provision("A", "B", routes=[longest]).working.links == longest.links


def test_names_last_through_a_snapshot(ring_plan):
    live = lightpath.LiveNetwork(ring_plan)
    live.release(ring_plan.connections[0].demand)
    live.provision("C", "A")
    assert list(lightpath.LiveNetwork(pickle.loads(pickle.dumps(live.snapshot())))) == list(live)
