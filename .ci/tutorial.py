#!/usr/bin/env python3
"""Run the commands of each worked example in an empty folder, and check the lines of output that it shows.

usage: tutorial.py LIGHTPATH
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"
PAGES = ["tutorial.md", "in-service.md", "rules.md"]
AN_AUDIT_FINDS_FAULT = 1
SOME_ARE_BLOCKED = 3


def check(page: Path) -> None:
    path = f"{Path(sys.argv[1]).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    blocks = re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)
    sheets = [sheet.read_text(encoding="utf-8") for sheet in (DOCS / "tutorial").iterdir()]
    printed: list[str] | None = None
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS / "tutorial", folder, dirs_exist_ok=True)
        for kind, text in blocks:
            if kind == "csv" and text not in sheets:
                sys.exit(f"no file of the tutorial holds\n{text}")
            if kind == "sh":
                done = subprocess.run(
                    ["bash", "-ec", text],
                    cwd=folder,
                    env=os.environ | {"PATH": path},
                    capture_output=True,
                    text=True,
                    check=False,
                )
                printed = (done.stderr + done.stdout).splitlines()
                expected = AN_AUDIT_FINDS_FAULT if text.startswith("lightpath audit") else SOME_ARE_BLOCKED
                if done.returncode not in (0, expected):
                    sys.exit("\n".join([text, *printed]))
            if kind == "text" and printed is not None:
                missing = [line for line in text.splitlines() if line and line not in printed]
                if missing:
                    sys.exit("\n".join([f"{page.name} shows", *missing, "but the command prints", *printed]))


if __name__ == "__main__":
    for name in PAGES:
        check(DOCS / name)
