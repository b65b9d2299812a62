import sys
from types import SimpleNamespace

import pytest

from gaea_cli import options
from gaea_cli.app import main
from gaea_core import Planner


@pytest.fixture
def gaea(gaea_afresh, monkeypatch, sample, planner):
    """Run the command in this process. On the sample city, it shares the other tests' searches."""
    open_city = options.open_city
    make_planner = Planner.__init__

    def open_shared_city(*arguments, **settings):
        city = open_city(*arguments, **settings)
        is_sample = (city.folder, city.fingerprint) == (sample.folder, sample.fingerprint)
        return sample if is_sample else city

    def make_sharing_planner(self, city):
        make_planner(self, city)
        if city is sample:
            vars(self).update(vars(planner))

    monkeypatch.setattr(options, "open_city", open_shared_city)
    monkeypatch.setattr(Planner, "__init__", make_sharing_planner)
    return gaea_afresh


@pytest.fixture
def gaea_afresh(monkeypatch, capsys):
    """Run the command in this process, with nothing worked out beforehand."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gaea", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stopped.value.code, out=out, err=err)

    return run
