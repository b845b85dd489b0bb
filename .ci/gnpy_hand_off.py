#!/usr/bin/env python3
"""Plans a small network, hands the plan to the real GNPy, and checks its answer against the plan file.

usage: gnpy_hand_off.py LIGHTPATH
GNPy must keep every route and slot, see no clash of spectrum, and block the one link that is too long on purpose.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Json = dict[str, Any]

FILES = Path(__file__).resolve().parent.parent / "crates/io/tests/files/hand-off"
TOPOLOGY = FILES / "topology.json"
FIRST_GHZ, SLOT_GHZ = 191_300, 12.5
FLAGS = [
    *("--demands", str(FILES / "demands.csv"), "--modes", str(FILES / "modes.csv")),
    *("--bidirectional", "--regenerators", "Aber", "--wavelengths", "96", "--grid", str(FIRST_GHZ / 1000)),
]
TRANSCEIVER = ["--transceiver", "Voyager", "--transceiver-mode", "fast=mode 4"]
GNPY = [sys.executable, "-c", "from gnpy.tools.cli_examples import path_requests_run; path_requests_run()"]
TOO_LONG = "Dun-Eyre"


@dataclass
class Lit:
    """A segment as GNPy should see it."""

    links: list[str]
    roadms: list[str]
    slot: dict[str, float]


def run(command: list[str | Path], status: int = 0) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != status:
        sys.exit(f"{command} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def lit_segments(instance: Json, plan: Json, cut: str | None) -> Iterator[tuple[str, Lit]]:
    """Works out each request's id, route and slot from the two files alone."""
    ends = {link["id"]: link["ends"] for link in instance["links"]}
    sources = {demand["id"]: demand["from"] for demand in instance["demands"]}
    for index, connection in enumerate(plan["connections"]):
        role, segments = "working", connection["working"].get("segments", [connection["working"]])
        if any(cut in segment["links"] for segment in segments):
            backup = connection["backups"][0]
            role, segments = "backup0", backup.get("segments", [backup])
        here = sources[connection["demand"]]
        for position, segment in enumerate(segments):
            roadms = [f"roadm {here}"]
            for link in segment["links"]:
                here = next(end for end in ends[link] if end != here)
                roadms.append(f"roadm {here}")
            centre_ghz = FIRST_GHZ + (segment["wavelength"] + segment["slots"] / 2) * SLOT_GHZ
            slot = {"N": (centre_ghz - 193_100) / 6.25, "M": segment["slots"] * SLOT_GHZ / 12.5}
            yield f"{index}-{role}-{position}", Lit(segment["links"], roadms, slot)


def check_response(response: Json, segment: Lit) -> None:
    blocked = response.get("no-path", {})
    objects = (blocked or response)["path-properties"]["path-route-objects"]
    hops = [entry["path-route-object"] for entry in objects]
    elements = [hop["num-unnum-hop"]["node-id"] for hop in hops if "num-unnum-hop" in hop]
    assert [name for name in elements if name.startswith("roadm ")] == segment.roadms, (segment, elements)
    if TOO_LONG in segment.links:
        assert blocked.get("no-path") == "NO_FEASIBLE_MODE", (segment, blocked.get("no-path"))
    else:
        assert not blocked, (segment, blocked["no-path"])
        assert segment.slot in next(hop["label-hop"] for hop in hops if "label-hop" in hop), segment


def check_state(lightpath: str, plan_file: Path, cut: str | None, folder: Path) -> None:
    requests, answer = folder / "requests.json", folder / "answer.json"
    command: list[str | Path] = [lightpath, "gnpy", TOPOLOGY, plan_file, *FLAGS]
    command += ["--failure", f"link:{cut}"] if cut else []
    run([*command, *TRANSCEIVER, "-o", requests])
    run([*GNPY, TOPOLOGY, requests, "-o", answer])

    instance = json.loads(run([lightpath, "convert", TOPOLOGY, *FLAGS]))
    expected = dict(lit_segments(instance, json.loads(plan_file.read_text()), cut))
    responses = json.loads(answer.read_text())["gnpy-path-computation:responses"]["response"]
    by_id = {name: response for response in responses for name in response["response-id"].split(" | ")}
    assert by_id.keys() == expected.keys(), (by_id.keys(), expected.keys())
    for name, segment in expected.items():
        check_response(by_id[name], segment)

    listing = run([*command, "--answer", answer], status=1)
    listed = [name for name in expected if f"({name})" in listing]
    assert listed == [name for name, segment in expected.items() if TOO_LONG in segment.links] != [], listing
    print(f"{plan_file.name}, {cut or 'nothing'} cut: {len(expected)} segments kept, {listed} infeasible")


def main(lightpath: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        planned = folder / "planned.json"
        run([lightpath, "plan", TOPOLOGY, *FLAGS, "--iterations", "200", "-o", planned])
        check_state(lightpath, planned, None, folder)
        check_state(lightpath, planned, "Aber-Brae", folder)
        # This plan has a regenerated backup, whatever the planner prefers.
        check_state(lightpath, FILES / "plan.json", "Cove-Dun", folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
