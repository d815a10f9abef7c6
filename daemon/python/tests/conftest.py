import os
import subprocess
from pathlib import Path

import pytest
from pysat.examples.genhard import PHP

import resolint

CHECKOUT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def outside_the_checkout(tmp_path, monkeypatch):
    assert CHECKOUT not in Path(resolint.__file__).parents
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    for ending in ("cnf", "lrat"):
        Path(f"a.{ending}").write_bytes((CHECKOUT / f"examples/pigeons.{ending}").read_bytes())


@pytest.fixture
def square():
    return [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.fixture
def hard():
    """No solver refutes it within a test's lifetime."""
    return PHP(20)


@pytest.fixture
def faulty(tmp_path):
    library = tmp_path / "faulty.so"
    source, header = CHECKOUT / "tests/fixtures/plugins/faulty.c", CHECKOUT / "plugin-api/include"
    compiler = "gcc" if os.name == "nt" else "cc"
    subprocess.run([compiler, "-shared", "-fPIC", "-I", header, source, "-o", library], check=True)
    return library
