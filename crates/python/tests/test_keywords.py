"""No keyword is ignored: beside any other, it changes the result, or the call raises or warns and names it."""

import inspect
import itertools
import re
import warnings

import pytest

import lightpath

LINKS = {"AB": 100, "BC": 200, "CD": 300, "DA": 400, "AC": 250, "BD": 450}
NETWORK = {
    "format": "lightpath-instance/1",
    "wavelengths": 4,
    "nodes": [{"id": name} for name in "ABCD"],
    "links": [{"id": name, "ends": list(name), "length_km": km} for name, km in LINKS.items()],
    "demands": [{"id": a + b, "from": a, "to": b} for a, b in ["AB", "CD", "AD", "CB"]],
}
GROOMED = NETWORK | {"wavelength_capacity": 4, "demands": [d | {"rate": 1} for d in NETWORK["demands"]]}
BRIDGED = NETWORK | {"links": [link for link in NETWORK["links"] if link["id"] not in ("DA", "BD")]}
WITH_MODES = NETWORK | {"modes": [{"id": "any", "gbps": 100}]}
# The link `AB` is longer than the ways round it.
WINDING = NETWORK | {"links": [NETWORK["links"][0] | {"length_km": 2000}, *NETWORK["links"][1:]]}
RANDOM = {"traffic": "random", "connections": 3}
MATRIX = {"algorithm": "first-fit"}


def last(fit):
    return fit.candidates[-1]


# Each keyword's value, and what else the call needs for it to show. `None` marks those that bound a run or watch
# it, which no result need show, and those that say how one file is written, which `test_reading` tries.
PLAN = {
    "protection": ("dedicated", {}),
    "objective": ("wavelengths", {}),
    "algorithm": ("ilp4", {}),
    "bound": (True, {"algorithm": "greedy"}),
    "best_effort": (True, {"instance": BRIDGED}),
    "keep": (lightpath.plan(NETWORK, algorithm="swa"), {}),
    "repair": (True, {"keep": b"circuit,route,wavelength\nx,A B,3\ny,A B,3\n"}),
    "moves": (1, {"keep": b"circuit,route,wavelength\nx,A D C B,3\n"}),
    "grooming": ("segregated", {"instance": GROOMED}),
    "mlps_weight": (2.0, {"objective": "mlps"}),
    "policy": (last, {}),
    "solution": ("model.sol", {"algorithm": "ilp4"}),
} | dict.fromkeys(["seed", "time_limit", "iterations", "threads", "progress"])
SIMULATE = {
    "load": (90, {}),
    "requests": (3, {}),
    "protection": ("none", {}),
    "algorithm": ("dpm", {}),
    "policy": (last, {}),
    "k1": (1, MATRIX),
    "k2": (1, MATRIX),
    "route_order": ("length", MATRIX | {"instance": WINDING}),
    "gbps": (200, {"instance": WITH_MODES}),
    "slots": (2, {}),
    "holding": ("constant", {}),
    "mcfp": (0.2, {}),
    "trace": ("trace.csv", {}),
    "buffer": (True, {}),
    "grooming": ("segregated", {"instance": GROOMED}),
    "replanning_moves": (2, {}),
    "replications": (2, {}),
    "warm_up": (1, {}),
    "precision": (0.1, {}),
    "max_requests": (40, {"precision": 0.1}),
    "confidence": (0.99, {}),
    "label": ("mine", {}),
    "seed": (1, {}),
} | dict.fromkeys(["time_limit", "threads", "executor", "progress"])
READ = {
    "demands": ([("A", "B", 2)], {}),
    "risks": ({"river": ["AB", "AC"]}, {}),
    "wavelengths": (5, {}),
    "costs": ("length", {}),
    "node_failures": (True, {}),
    "bidirectional": (True, {}),
    "traffic": ("uniform", {}),
    "connections": (2, RANDOM),
    "traffic_seed": (1, RANDOM),
    "traffic_gbps": ([300], RANDOM | {"modes": "pluggables"}),
    "line_rate": (50, {"demands": b"from,to,Gbit/s\nA,B,100\n"}),
    "wavelength_capacity": (4, {}),
    "modes": ("elastic", {}),
    "grid": ((191.3, 12.5), {}),
    "guard_slots": (1, {}),
    "reach_km": (900, {}),
    "regenerators": ("all", {}),
    "regenerator_cost": (5, {}),
    "max_hops": (2, {}),
    "max_km": (900, {}),
    "max_latency_ms": (4, {}),
} | dict.fromkeys(
    ["columns", "risk_separators", "one_way_links", "decimal_comma", "encoding", "layer", "strict"]
    + ["channel_numbers", "include_status", "simulated"]
)

CALLS = {
    "plan": (lightpath.plan, {"instance": NETWORK, "iterations": 5}, PLAN),
    "simulate": (
        lightpath.simulate,
        {"instance": NETWORK, "load": 100, "requests": 40, "warm_up": 40},
        SIMULATE,
    ),
    "read": (lightpath.read, {"source": NETWORK}, READ),
}
# A keyword, and one beside which it holds without changing anything.
HOLD_TRIVIALLY = {
    # The kept plan leaves nothing to place.
    ("grooming", "keep"),
    ("policy", "keep"),
    # It needs no repair either, and no single move saves a wavelength.
    ("repair", "keep"),
    ("moves", "objective"),
    # For the fewest wavelengths the tiny plan has no choice, and a trace leaves nothing to draw.
    ("policy", "objective"),
    ("seed", "trace"),
    # The lower limit counts.
    ("max_km", "max_latency_ms"),
    # The example of `line_rate` needs demands of its own.
    ("demands", "line_rate"),
    ("line_rate", "demands"),
}
# Alone these may find nothing to do: a plan has its proof already, or a file counts connections.
NEED_SUITABLE_INPUT = {"bound", "line_rate"}


def outcome(function, keywords):
    """The result, or `None` if it is refused, and what the call says."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = function(**keywords)
        except (ValueError, lightpath.UnsupportedError) as error:
            return None, str(error)
    return result, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("call", CALLS)
def test_the_tables_have_every_keyword(call):
    function, _, table = CALLS[call]
    assert set(table) == set(list(inspect.signature(function).parameters)[1:])


@pytest.mark.parametrize("call", CALLS)
def test_each_keyword_has_its_effect_beside_every_other(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trace.csv").write_text(
        "time,holding,from,to\n" + "".join(f"{t},99,A,B\n" for t in range(60))
    )
    (tmp_path / "model.sol").write_text("unknown 1\n")
    function, base, table = CALLS[call]
    examples = {name: example for name, example in table.items() if example}
    ignored = []
    for (name, (value, needs)), (other, (other_value, other_needs)) in itertools.permutations(
        examples.items(), 2
    ):
        # Without the keywords that it needs, it must be named too.
        is_optional = not needs or "instance" in needs or name in NEED_SUITABLE_INPUT
        for own in [needs] if is_optional else [needs, {}]:
            without = base | other_needs | own | {other: other_value}
            (before, _), (after, said) = (
                outcome(function, without),
                outcome(function, without | {name: value}),
            )
            is_ignored = after is not None and after == before and f"`{name}`" not in said
            if is_ignored and without.get(name) != value and (name, other) not in HOLD_TRIVIALLY:
                ignored.append((name, other, own == needs))
    assert not ignored, str(ignored)


@pytest.mark.parametrize(
    ("call", "keywords", "names"),
    [
        ("plan", {"solution": __file__}, "solution.*algorithm"),
        ("read", {"traffic_gbps": [100]}, "traffic_gbps.*traffic"),
        ("read", RANDOM | {"traffic_gbps": [400], "line_rate": 100}, "traffic_gbps.*line_rate"),
    ],
)
def test_a_refusal_names_both_keywords(call, keywords, names):
    function, base, _ = CALLS[call]
    with pytest.raises(lightpath.InputError, match=names):
        function(**base | keywords)


@pytest.mark.parametrize(
    ("call", "keywords", "names"),
    [
        ("simulate", {"protection": "none", "mcfp": 0.1}, "mcfp.*protection"),
        ("simulate", {"protection": "none", "algorithm": "first-fit", "k2": 2}, "k2.*protection"),
        ("simulate", {"max_requests": 50}, "max_requests.*precision"),
        ("read", {"traffic": "uniform", "traffic_seed": 1}, "traffic_seed.*traffic"),
    ],
)
def test_a_keyword_that_tunes_nothing_is_named_and_the_call_goes_on(call, keywords, names):
    function, base, _ = CALLS[call]
    result, said = outcome(function, base | keywords)
    assert result is not None and re.search(names, said)


def test_a_solution_is_not_passed_off_as_segregated():
    with pytest.raises(lightpath.UnsupportedError, match="ilp-grooming.*segregated grooming"):
        lightpath.plan(GROOMED, algorithm="ilp-grooming", grooming="segregated", solution=__file__)


def test_failure_times_need_a_format_that_shows_them(ring_plan, tmp_path):
    with pytest.warns(lightpath.InputWarning, match="cuts.*format"):
        ring_plan.write(tmp_path / "plan.json", cuts=3)
    assert (tmp_path / "plan.json").exists()
