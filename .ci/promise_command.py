#!/usr/bin/env python3
"""Fail if the command has lost a flag of a release, or a field of an output, or has reordered fields.

Each release's folder has `commands.txt`, which uses its flags, and `command.json`, which holds what that
release made of them: its flags with their values, and each command's exit status and output fields.

usage: promise_command.py LIGHTPATH                  checks every release
       promise_command.py LIGHTPATH --record FOLDER  writes command.json, with that release's own build
"""

import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

RELEASES = Path(__file__).parent / "releases"
# Lists of names that must stay, by where they were found.
Surface = dict[str, list[str]]


def flags(program: Path) -> Surface:
    def help_of(*words: str) -> str:
        return subprocess.run([program, *words, "-h"], capture_output=True, text=True, check=True).stdout

    surface: Surface = {}
    for command in re.findall(r"^  (\w+)  ", help_of().split("Options:")[0], flags=re.M):
        if command == "help":
            continue
        for entry in re.split(r"\n(?= {2,6}-)", help_of(command))[1:]:
            names = re.findall(r"-[\w-]+", entry.strip().split("  ")[0].split("\n")[0].split(" <")[0])
            listed = re.search(r"\[possible values: ([^\]]*)\]", entry)
            for name in names:
                surface[f"flag {command} {name}"] = sorted(listed[1].split(", ")) if listed else []
    return surface


def json_fields(value: Any, place: str) -> Iterator[tuple[str, list[str]]]:
    """The keys of each object, and the type of each other value. A list's first item stands for all."""
    if isinstance(value, dict):
        yield place, list(value)
        for key, part in value.items():
            yield from json_fields(part, f"{place}.{key}")
    elif isinstance(value, list):
        for item in value[:1]:
            yield from json_fields(item, f"{place}[]")
    else:
        yield place, ["number" if type(value) in (int, float) else type(value).__name__]


def outputs(program: Path, release: Path) -> Surface:
    surface: Surface = {}
    with tempfile.TemporaryDirectory() as folder:
        for line in (release / "commands.txt").read_text(encoding="utf-8").splitlines():
            script = f'lightpath() {{ {shlex.quote(str(program))} "$@"; }}; {line}'
            done = subprocess.run(["bash", "-c", script], cwd=folder, capture_output=True, check=False)
            surface[f"status of {line}"] = [str(done.returncode)]
        for path in sorted(Path(folder).rglob("*.*")):
            name = path.relative_to(folder).as_posix()
            text = "" if path.suffix == ".xlsx" else path.read_text(encoding="utf-8-sig")
            if path.suffix in (".json", ".geojson"):
                surface.update(json_fields(json.loads(text), f"fields {name}"))
            else:
                surface[f"columns {name}"] = text.splitlines()[0].split(",") if path.suffix == ".csv" else []
    return surface


def is_kept(place: str, old: list[str], new: list[str]) -> bool:
    """New columns must follow the old, since scripts count them. New keys may stand anywhere."""
    if place.startswith("columns"):
        return new[: len(old)] == old
    return [name for name in new if name in old] == old


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    if sys.argv[2:3] == ["--record"]:
        surface = flags(program) | outputs(program, Path(sys.argv[3]))
        lines = [f" {json.dumps(place)}: {json.dumps(names)}" for place, names in surface.items()]
        Path(sys.argv[3], "command.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
        return
    for record in sorted(RELEASES.glob("*/command.json")):
        promised, today = (
            json.loads(record.read_text(encoding="utf-8")),
            flags(program) | outputs(program, record.parent),
        )
        broken = [
            f"{place}: was {names}, is {today.get(place, 'gone')}"
            for place, names in promised.items()
            if place not in today or not is_kept(place, names, today[place])
        ]
        if broken:
            sys.exit("\n".join([*broken, f"Scripts written against {record.parent.name} would break."]))
        print(f"all {len(promised)} flags, statuses and fields of {record.parent.name} stand")


if __name__ == "__main__":
    main()
