#!/usr/bin/env python3
"""Damages plans in many ways, and checks that `lightpath verify` and an independent checker agree on each.

usage: compare_verifiers.py LIGHTPATH [ROUNDS]
LIGHTPATH_DATA names the folder with tools/check_plan.py and instances/.
"""

import copy
import json
import math
import os
import random
import runpy
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Changes = dict[str, Callable[[], object]]

DATA = Path(os.environ["LIGHTPATH_DATA"])
OWN = Path(__file__).parent.parent / "crates/io/tests/files"
checker = runpy.run_path(str(DATA / "tools/check_plan.py"))
check, needs_format_2 = checker["check"], checker["needs_format_2"]
FIXED_GRID = ["abilene-bridge", "janos-us-ducts", "nobel-us-groomed", "nobel-us", "six-node-groomed"]
OPTICAL = ["nobel-germany-classes", "nobel-germany-pluggable", "janos-us-regenerated", "nobel-eu-translucent"]
chance = random.Random(1)
pick = chance.choice


def lightpaths_of(connection: Json) -> list[Json]:
    return [connection["working"], *connection.get("backups", [])]


def segments_of(lightpath: Json) -> list[Json]:
    return list(lightpath.get("segments", [lightpath]))


def changes_of_routes(instance: Json, plan: Json) -> Changes:
    """Changes to what plans of either format have."""
    connection, other = pick(plan["connections"]), pick(plan["connections"])
    backups = connection.setdefault("backups", [])
    path = pick(segments_of(pick(lightpaths_of(connection))))
    backup = pick(backups) if backups else {}
    blocked = plan.setdefault("blocked", [])
    entry = pick(blocked) if blocked else {}
    link = pick(instance["links"])["id"]
    failures = [
        f"{kind}:{item['id']}" for kind in ("link", "risk", "node") for item in instance.get(kind + "s", [])
    ]
    working_links = [name for segment in segments_of(connection["working"]) for name in segment["links"]]
    hits = [f"link:{name}" for name in working_links]
    figure = pick(["wavelength_links", "wavelengths", "cost"])
    claimed = plan["summary"].get(figure) or 0

    def block() -> None:
        plan["connections"].remove(connection)
        blocked.append({"demand": connection["demand"], "count": 1, "reason": "not-found"})

    return {
        "nothing": lambda: None,
        "another's wavelength": lambda: path.update(
            wavelength=pick(segments_of(pick(lightpaths_of(other))))["wavelength"]
        ),
        "any wavelength": lambda: path.update(
            wavelength=chance.randrange(min(instance.get("wavelengths", 99), 99) + 1)
        ),
        "no wavelength": lambda: path.update(
            wavelength=pick([-1, 0.5, 1.0, "0", True, None, 4096, 2**16, 2**70])
        ),
        "link added": lambda: path["links"].insert(
            chance.randrange(len(path["links"]) + 1), pick([link, "?"])
        ),
        "link removed": lambda: path.update(links=path["links"][:-1]),
        "link replaced": lambda: path.update(links=path["links"][1:] + [link]),
        "route reversed": lambda: path["links"].reverse(),
        "backup on the working route": lambda: backup.update(links=working_links),
        "another's backups": lambda: connection.update(backups=copy.deepcopy(other.get("backups", []))),
        "backup removed": lambda: connection.update(backups=backups[1:]),
        "backup doubled": lambda: backups.append(copy.deepcopy(backup or path)),
        "backups reordered": backups.reverse,
        "paths swapped": lambda: (
            backups and connection.update(working=backups[0], backups=[connection["working"]])
        ),
        "only_for": lambda: backup.update(
            only_for=pick([[], hits, hits[1:], failures, hits + ["link:?"], hits * 2])
        ),
        "unprotected": lambda: connection.update(
            unprotected=pick([[], hits, hits[:1] * 2, [pick(failures)], ["?"]])
        ),
        "connection removed": lambda: plan["connections"].remove(connection),
        "connection doubled": lambda: plan["connections"].append(copy.deepcopy(connection)),
        "connection blocked": block,
        "demand": lambda: connection.update(demand=pick([other["demand"], "?", 0])),
        "blocked count": lambda: entry.update(count=pick([0, -1, 1, 1.0, "1", 2**40])),
        "blocked reason": lambda: entry.update(
            reason=pick(["no-route", "out-of-reach", "no-regenerator", "tired", None])
        ),
        "blocked detail": lambda: entry.update(detail=pick([None, 7, ""])),
        "protection": lambda: plan.update(protection=pick(["none", "dedicated", "shared", "full", None])),
        "best_effort": lambda: plan.update(best_effort=pick([True, False, None])),
        "format": lambda: plan.update(
            format=pick(["lightpath-plan", "lightpath-plan/1", "lightpath-plan/2", "", None])
        ),
        "own field": lambda: pick([plan, connection, path, plan["summary"]]).update(
            own=pick([[1], None, float("inf")])
        ),
        "figure": lambda: plan["summary"].update(
            {figure: pick([claimed + 1, claimed * (1 + 1e-8), claimed * 1.0, -1, None])}
        ),
        "figure removed": lambda: plan["summary"].pop(figure, None),
    }


def changes_of_optics(instance: Json, plan: Json) -> Changes:
    """Changes to widths, modes, segments, reach, pools and classes. The last three change the instance."""
    connection = pick(plan["connections"])
    path = pick(lightpaths_of(connection))
    segments = segments_of(path)
    segment = pick(segments)
    demand = next(item for item in instance["demands"] if item["id"] == connection["demand"])
    modes = instance.get("modes", [])
    lengths = {link["id"]: link.get("length_km") for link in instance["links"]}
    pools = [node for node in instance["nodes"] if node.get("regenerators")]
    width, regenerators = segment.get("slots", 1), plan["summary"].get("regenerators", 0)

    def set_segments(parts: list[Json]) -> None:
        parts = [{key: part[key] for key in part if key != "only_for"} for part in parts]
        for key in ("links", "wavelength", "slots", "mode"):
            path.pop(key, None)
        path["segments"] = parts

    def cut() -> None:
        hops, at = chance.randrange(len(segment["links"])), segments.index(segment)
        halves = [segment | {"links": links} for links in (segment["links"][:hops], segment["links"][hops:])]
        set_segments(segments[:at] + halves + segments[at + 1 :])

    def join() -> None:
        set_segments([segment | {"links": [name for part in segments for name in part["links"]]}])

    def other_mode() -> None:
        mode = pick(modes or [{"id": "?", "gbps": 1}])
        slots = math.ceil(demand.get("gbps", 1) / mode["gbps"]) * mode.get("slots", 1)
        segment.update(mode=mode["id"], slots=slots + instance.get("guard_slots", 0))

    def reach() -> None:
        if None not in lengths.values():
            km = sum(lengths[name] for name in segment["links"])
            pick([instance, demand, *modes]).update(reach_km=km * pick([1, 1 - 1e-10, 1 - 1e-8, 0.5, 3]))

    return {
        "width": lambda: segment.update(
            slots=pick([width - 1, width + 1, width * 1.0, None, "1", 2**16 + width])
        ),
        "width removed": lambda: segment.pop("slots", None),
        "block shifted": lambda: segment.update(wavelength=segment["wavelength"] + pick([-1, 1, width])),
        "block at the edge": lambda: segment.update(
            wavelength=instance.get("wavelengths", 4096) - width + pick([0, 1])
        ),
        "mode": lambda: segment.update(mode=pick([*(mode["id"] for mode in modes), "?", None, 7])),
        "mode removed": lambda: segment.pop("mode", None),
        "mode with its width": other_mode,
        "segment cut": cut,
        "segments joined": join,
        "segments listed": lambda: set_segments(segments),
        "segments reversed": lambda: set_segments(segments[::-1]),
        "segment removed": lambda: set_segments(segments[1:]),
        "field beside segments": lambda: path.update(pick([{"slots": width}, {"wavelength": 0}])),
        # In format 1 this name is free for a note, which the checker does not allow for.
        "regenerator figure": lambda: (
            needs_format_2(instance, plan)
            and plan["summary"].update(regenerators=pick([regenerators + 1, 0, -1, None]))
        ),
        "reach": reach,
        "pool": lambda: pools and pick(pools).update(regenerators=pick([0, 1, 2, 5, 20, True])),
        "class": lambda: demand.update(protection=pick(["none", "dedicated", "shared"])),
    }


def damage(instance: Json, plan: Json) -> str:
    """Changes one thing, which may leave the plan valid, and returns the name of the change."""
    is_optical = chance.random() < (0.7 if instance["format"].endswith("/2") else 0.15)
    changes = (changes_of_optics if is_optical else changes_of_routes)(instance, plan)
    name = pick(sorted(changes))
    changes[name]()
    # With a true version and a true summary, the verdict rests on the change itself.
    if name != "format" and chance.random() < 0.9:
        plan["format"] = f"lightpath-plan/{2 if needs_format_2(instance, plan) else 1}"
    if "figure" not in name and chance.random() < 0.8:
        plan["summary"].update(check(instance, plan)[0])
    return name


def cases(lightpath: str) -> Iterator[tuple[Path, Json]]:
    for folder in (OWN / "format-1", OWN / "format-2"):
        yield folder / "instance.json", json.loads((folder / "plan.json").read_text())
    for name in FIXED_GRID + OPTICAL:
        path = DATA / f"instances/{name}.json"
        flags = [["--protection", "none"], ["--protection", "dedicated"], [], ["--best-effort"]]
        for flag in flags if name in FIXED_GRID else flags[1:3]:
            run = subprocess.run(
                [lightpath, "plan", path, "--iterations", "200", "-o", "-", *flag], capture_output=True
            )
            if run.returncode not in (0, 3):
                sys.exit(run.stderr.decode())
            plan = json.loads(run.stdout)
            if plan["connections"]:
                yield path, plan


def main(lightpath: str, rounds: str = "30") -> None:
    verdicts: Counter[str] = Counter()
    disagreements = 0
    with tempfile.TemporaryDirectory() as folder:
        instance_file, file = Path(folder) / "instance.json", Path(folder) / "plan.json"
        for path, sound in cases(lightpath):
            instance_text, text = path.read_text(), json.dumps(sound)
            for _ in range(int(rounds) * (10 if OWN in path.parents else 1)):
                instance, plan = json.loads(instance_text), json.loads(text)
                change = damage(instance, plan)
                instance_file.write_text(json.dumps(instance))
                file.write_text(json.dumps(plan))
                violations = check(instance, plan)[1]
                run = subprocess.run(
                    [lightpath, "verify", instance_file, file], capture_output=True, text=True
                )
                verdicts["invalid" if violations else "valid"] += 1
                if run.returncode != (1 if violations else 0):
                    disagreements += 1
                    print(
                        f"{path.name}, {change}: {violations[:1]}, but status {run.returncode}: {run.stderr}"
                    )
    print(f"{verdicts['valid']} valid and {verdicts['invalid']} invalid plans, {disagreements} disagreements")
    sys.exit(1 if disagreements or len(verdicts) < 2 else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
