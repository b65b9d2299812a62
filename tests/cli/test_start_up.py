"""What is imported before anything is shown. A count of modules holds on any machine."""

import subprocess
import sys

import pytest
from typer.main import get_command

from gaea_cli.app import COMMANDS, make_app


def test_the_list_of_commands_says_what_each_says_of_itself():
    commands = get_command(make_app()).commands
    assert {name: each.help.partition("\n")[0] for name, each in commands.items()} == COMMANDS


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["-m", "gaea_cli", "--help"], {"numpy", "gaea_core", "rich"}),
        (["-m", "gaea_cli", "dashboard", "sample", "--help"], {"numpy", "gaea_core", "streamlit"}),
        (
            ["-c", "import dashboard.server.launch, dashboard.server.waiting"],
            {"pandas", "gaea_core", "pydeck"},
        ),
        pytest.param(
            ["-c", "import dashboard.pages.navigation"],
            {"torch", "networkx", "altair", "geopandas"},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_starting_imports_nothing_slow_that_can_wait(arguments, unwanted):
    command = [sys.executable, "-X", "importtime", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    assert not unwanted & {line.rpartition("|")[2].strip() for line in lines}
