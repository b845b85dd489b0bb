import os
import shutil
import subprocess

import networkx as nx
import pytest

import lightpath


@pytest.fixture(scope="session")
def command():
    """Runs the command line, which is the Rust library with no Python in between."""
    program = os.environ.get("LIGHTPATH") or shutil.which("lightpath")
    if not program:
        pytest.skip("LIGHTPATH names no build of the command")

    def run(*arguments):
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode in (0, 3), done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def ring():
    """A ring of four, with a chord that lies in one duct with `AB`."""
    graph = nx.Graph()
    for name, length in {"AB": 100, "BC": 200, "CD": 300, "DA": 400, "AC": 250}.items():
        graph.add_edge(*name, name=name, length_km=length)
    demands = [("A", "C", 2), ("B", "D")]
    return lightpath.read(
        graph, demands=demands, risks={"bridge": ["AB", "AC"]}, wavelengths=8, costs="length"
    )


@pytest.fixture(scope="session")
def ring_plan(ring):
    return lightpath.plan(ring, iterations=200)
