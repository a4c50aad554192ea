"""The wheel, the manifest and the locks."""

import json
from pathlib import Path
import subprocess
import sys
import tarfile
import tomllib
from zipfile import ZipFile

from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
import pytest

ROOT = Path(__file__).parent.parent
INTEGRATION = ROOT / "custom_components/heat_horizon"
MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
ONLY_FOR_THE_COMMAND = {"tqdm", "tzdata"}

# Refuses every import but the standard library's, the wheel's and its declared dependencies'.
WITHOUT_HOME_ASSISTANT = """
from importlib import import_module, metadata
import pkgutil, re, sys

def needs(name):
    wanted = [each for each in metadata.requires(name) or () if ";" not in each]
    return {name}.union(*(needs(re.match(r"[\\w.-]+", each)[0].lower()) for each in wanted))

sys.path.insert(0, sys.argv.pop(1))
allowed = needs("heat-horizon")
for module, packages in metadata.packages_distributions().items():
    if allowed.isdisjoint(package.lower() for package in packages):
        sys.modules.setdefault(module, None)
assert sys.modules["homeassistant"] is None

import heat_horizon
heat_horizon.__path__ = [sys.path[0] + "/heat_horizon"]
for module in pkgutil.walk_packages(heat_horizon.__path__, "heat_horizon."):
    if not re.search(r"\\.(reference|plot|__main__)\\b", module.name):
        assert import_module(module.name).__file__.startswith(sys.path[0])
(command,) = metadata.distribution("heat-horizon").entry_points
sys.exit(command.load()())
"""
LIST_CUSTOM_INTEGRATIONS = """
import asyncio, sys
from homeassistant import core, loader

async def main(site, configuration):
    sys.path.append(site)
    hass = core.HomeAssistant(configuration)
    loader.async_setup(hass)
    print(*sorted(await loader.async_get_custom_components(hass)))

asyncio.run(main(*sys.argv[1:]))
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, built from the source archive as an installer builds it, and unpacked."""
    folder = tmp_path_factory.mktemp("build")
    (sdist,) = SdistBuilder(str(ROOT)).build(directory=str(folder))
    with tarfile.open(sdist) as archive:
        archive.extractall(folder / "source", filter="data")
    (source,) = (folder / "source").iterdir()
    (wheel,) = WheelBuilder(str(source)).build(directory=str(folder), versions=["standard"])
    with ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        path for path in paths if not path.full_match("**/__pycache__/*") and path.name[0] != "."
    }


def test_the_wheel_carries_the_whole_integration(installed):
    assert files_in(installed / "custom_components/heat_horizon") == files_in(INTEGRATION)


def test_the_wheel_hides_no_other_custom_integration(installed, tmp_path):
    (other := tmp_path / "custom_components/other").mkdir(parents=True)
    (other / "manifest.json").write_text('{"domain": "other", "name": "Other", "version": "1.0"}')
    command = [sys.executable, "-I", "-c", LIST_CUSTOM_INTEGRATIONS, installed, tmp_path]
    assert subprocess.check_output(command, text=True).split() == ["heat_horizon", "other"]


def test_the_engine_and_the_command_run_on_the_declared_dependencies_alone(installed, tmp_path):
    (tmp_path / "data.csv").write_text("time,indoor_c\n2026-01-13T10:00Z,20.5\n")
    arguments = [installed, "inspect", "data.csv", "--json"]
    done = subprocess.run(
        [sys.executable, "-I", "-c", WITHOUT_HOME_ASSISTANT, *arguments],
        capture_output=True,
        check=False,
        cwd=tmp_path,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["files"][0]["series"][0]["max"] == 20.5


def test_the_manifest_and_the_project_require_the_same():
    shared = [
        each
        for each in PROJECT["dependencies"]
        if Requirement(each).name not in ONLY_FOR_THE_COMMAND
    ]
    assert sorted(MANIFEST["requirements"]) == sorted(shared)


@pytest.mark.parametrize("environment", ["dev", "demo"])
def test_each_lock_meets_what_it_was_compiled_from(environment):
    def requirements(suffix):
        lines = (ROOT / f"requirements/{environment}.{suffix}").read_text().splitlines()
        return [Requirement(line) for line in lines if line and not line.startswith("#")]

    locked = {each.name: next(iter(each.specifier)).version for each in requirements("txt")}
    for wanted in [*requirements("in"), *map(Requirement, PROJECT["dependencies"])]:
        assert locked[wanted.name.lower()] in wanted.specifier, "run scripts/lock"


@pytest.mark.parametrize("environment", ["dev", "demo"])
def test_no_lock_names_a_host(environment):
    assert "://" not in (ROOT / f"requirements/{environment}.txt").read_text()
