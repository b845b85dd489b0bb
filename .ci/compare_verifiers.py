#!/usr/bin/env python3
"""Damages plans in many ways, and checks that `lightpath verify` and an independent checker agree on each.

usage: compare_verifiers.py LIGHTPATH [ROUNDS]
LIGHTPATH_DATA names the folder with tools/check_plan.py and instances/.
"""

import copy
import json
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

DATA = Path(os.environ["LIGHTPATH_DATA"])
OWN = Path(__file__).parent.parent / "crates/io/tests/files/format-1"
check = runpy.run_path(str(DATA / "tools/check_plan.py"))["check"]
chance = random.Random(1)
pick = chance.choice


def damage(instance: Json, plan: Json) -> str:
    """Changes one thing, which may leave the plan valid, and returns the name of the change."""
    connection, other = pick(plan["connections"]), pick(plan["connections"])
    backups = connection.setdefault("backups", [])
    path = pick([connection["working"], *backups])
    backup = pick(backups) if backups else {}
    blocked = plan.setdefault("blocked", [])
    entry = pick(blocked) if blocked else {}
    link = pick(instance["links"])["id"]
    failures = [
        f"{kind}:{item['id']}" for kind in ("link", "risk", "node") for item in instance.get(kind + "s", [])
    ]
    hits = [f"link:{name}" for name in connection["working"]["links"]]
    figure = pick(["wavelength_links", "wavelengths", "cost"])
    claimed = plan["summary"].get(figure) or 0

    def block() -> None:
        plan["connections"].remove(connection)
        blocked.append({"demand": connection["demand"], "count": 1, "reason": "not-found"})

    changes: dict[str, Callable[[], object]] = {
        "nothing": lambda: None,
        "another's wavelength": lambda: path.update(
            wavelength=pick([other["working"], *other.get("backups", [])])["wavelength"]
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
        "backup on the working route": lambda: backup.update(links=list(connection["working"]["links"])),
        "another's backups": lambda: connection.update(backups=copy.deepcopy(other.get("backups", []))),
        "backup removed": lambda: connection.update(backups=backups[1:]),
        "backup doubled": lambda: backups.append(dict(backup or path)),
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
        "blocked reason": lambda: entry.update(reason=pick(["no-route", "no-wavelength", "tired", None])),
        "blocked detail": lambda: entry.update(detail=pick([None, 7, ""])),
        "protection": lambda: plan.update(protection=pick(["none", "dedicated", "shared", "full", None])),
        "best_effort": lambda: plan.update(best_effort=pick([True, False, None])),
        "format": lambda: plan.update(format=pick(["lightpath-plan", "", None])),
        "own field": lambda: pick([plan, connection, path, plan["summary"]]).update(
            own=pick([[1], None, float("inf")])
        ),
        "figure": lambda: plan["summary"].update(
            {figure: pick([claimed + 1, claimed * (1 + 1e-8), claimed * 1.0, -1, None])}
        ),
        "figure removed": lambda: plan["summary"].pop(figure, None),
    }
    name = pick(sorted(changes))
    changes[name]()
    if "figure" not in name and chance.random() < 0.8:
        # With a true summary, the verdict rests on the change itself.
        plan["summary"].update(check(instance, plan)[0])
    return name


def cases(lightpath: str) -> Iterator[tuple[Path, Json]]:
    yield OWN / "instance.json", json.loads((OWN / "plan.json").read_text())
    names = ["abilene-bridge", "janos-us-ducts", "nobel-us-groomed", "nobel-us", "six-node-groomed"]
    for name in names:
        path = DATA / f"instances/{name}.json"
        for flags in (["--protection", "none"], ["--protection", "dedicated"], [], ["--best-effort"]):
            run = subprocess.run(
                [lightpath, "plan", path, "--iterations", "200", "-o", "-", *flags], capture_output=True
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
        file = Path(folder) / "plan.json"
        for path, sound in cases(lightpath):
            instance, text = json.loads(path.read_text()), json.dumps(sound)
            for _ in range(int(rounds) * (10 if path.parent == OWN else 1)):
                plan = json.loads(text)
                change = damage(instance, plan)
                file.write_text(json.dumps(plan))
                violations = check(instance, plan)[1]
                run = subprocess.run([lightpath, "verify", path, file], capture_output=True, text=True)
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
