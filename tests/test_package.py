import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import data_pipelines
import data_pipelines.exports
import data_pipelines.frames
import gaea_core

ROOT = Path(__file__).parents[1]
LIBRARIES = ("gaea_core", "data_pipelines", "gaea_paper")
PACKAGES = (*LIBRARIES, "dashboard", "gaea_cli")


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_public_names_are_those_that_the_manual_lists():
    manual = (ROOT / "docs" / "python.md").read_text()
    for module in (gaea_core, data_pipelines, data_pipelines.exports, data_pipelines.frames):
        assert [name for name in module.__all__ if f"`{name}`" not in manual] == []
    modules = [path.relative_to(ROOT) for name in LIBRARIES for path in (ROOT / name).rglob("*.py")]
    public = [path for path in modules if not any(part.startswith("_") for part in path.parts)]
    assert sorted(public) == [Path("data_pipelines", name) for name in ("exports.py", "frames.py")]


def test_the_libraries_import_nothing_that_only_a_notebook_needs():
    heavy = "{'data_pipelines._frames', 'geopandas', 'pydeck'}"
    probe = f"import sys, gaea_core, data_pipelines; print(*{heavy} & sys.modules.keys())"
    assert run(sys.executable, "-c", probe, cwd=ROOT).split() == []


@pytest.mark.slow
def test_a_wheel_holds_every_file_and_works_outside_the_checkout(tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    for path in (path for name in PACKAGES for path in (ROOT / name).rglob("*")):
        assert "__pycache__" in path.parts or (site / path.relative_to(ROOT)).exists(), path

    outside = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    probe = "import sys, gaea_cli; print(gaea_cli.__file__, 'torch' in sys.modules)"
    location, imports_torch = run(sys.executable, "-c", probe, **outside).split()
    assert (Path(location).is_relative_to(site), imports_torch) == (True, "False")
    answer = run(site / "bin" / "gaea", "access", "sample", "--json", **outside)
    assert json.loads(answer)["city"]["name"] == "Larkwater"
