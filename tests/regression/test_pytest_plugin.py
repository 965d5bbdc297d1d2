import os
import subprocess

import pytest
from support.command import PYTHON, depana

KERNEL = "subroutine s(a, n)\nreal a(0:n)\ndo i = 1, n\na(i) = a({})\nend do\nend\n"
TESTS = """
import pytest
from depana import Options

def test_kernel(depana_snapshot):
    depana_snapshot("../kernel.f90")
    depana_snapshot("../kernel.f90", options=Options(assume=["n > 1"]))

class TestGenerated:
    @pytest.mark.parametrize("label", ["a/b", "a:b"])
    def test_it(self, depana_snapshot, tmp_path, label):
        (tmp_path / "made.f90").write_text("subroutine s\\nend\\n")
        depana_snapshot(tmp_path / "made.f90", name="made")
"""


@pytest.fixture
def run_pytest(tmp_path):
    def run(*flags):
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
        command = [*PYTHON, "-m", "pytest", "-q", "-p", "depana.plugins.pytest", *flags]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        return done.stdout

    (tmp_path / "tests").mkdir()
    return run


def test_the_life_of_a_snapshot(tmp_path, run_pytest):
    (tmp_path / "tests" / "test_loops.py").write_text(TESTS)
    (tmp_path / "kernel.f90").write_text(KERNEL.format("i"))
    first = run_pytest()
    assert "3 failed" in first
    assert "there is no snapshot" in first
    assert not (tmp_path / "tests" / "__depana__").exists()

    assert "3 passed" in run_pytest("--depana-update")
    folder = tmp_path / "tests" / "__depana__" / "test_loops"
    assert len(list(folder.iterdir())) == 4
    assert depana("check", folder / "test_kernel.json", folder / "test_kernel.2.json").status == 0

    (tmp_path / "kernel.f90").write_text(KERNEL.format("i - 1"))
    last = run_pytest()
    assert "1 failed, 2 passed" in last
    assert "kernel.f90:3: s/i was parallel, now carries a flow dependence on a, distance 1" in last


def test_an_unused_plugin_loads_nothing_of_the_analysis(tmp_path, run_pytest):
    (tmp_path / "tests" / "test_other.py").write_text(
        "import sys\n"
        "def test_modules():\n"
        "    ours = ('depana', 'solver', 'frontends', 'rich', 'fparser', 'pycparser')\n"
        "    print(*sorted(name for name in sys.modules if name.split('.')[0] in ours))\n"
    )
    loaded = set(run_pytest("-s").splitlines()[0].split())
    assert loaded - {"depana.version"} == {"depana", "depana.plugins", "depana.plugins.pytest"}
