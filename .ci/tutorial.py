#!/usr/bin/env python3
"""Run the tutorial's commands in an empty folder, and check each line of output that the page shows.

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
SOME_ARE_BLOCKED = 3


def main() -> None:
    path = f"{Path(sys.argv[1]).resolve().parent}{os.pathsep}{os.environ['PATH']}"
    blocks = re.findall(
        r"^```(\w+)\n(.*?)^```$", (DOCS / "tutorial.md").read_text(encoding="utf-8"), re.M | re.S
    )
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
                if done.returncode not in (0, SOME_ARE_BLOCKED):
                    sys.exit("\n".join([text, *printed]))
            if kind == "text" and printed is not None:
                missing = [line for line in text.splitlines() if line and line not in printed]
                if missing:
                    sys.exit("\n".join(["The tutorial shows", *missing, "but the command prints", *printed]))


if __name__ == "__main__":
    main()
