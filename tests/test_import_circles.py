"""No module imports one that imports it back, directly or by way of others."""

import grimp
import networkx as nx

from tests.test_package import PACKAGES


def circles_in(*packages):
    """Imports count wherever they stand: at the top, in a function or under TYPE_CHECKING."""
    graph = grimp.build_graph(*packages, cache_dir=None)
    imports = nx.DiGraph(
        (module, imported)
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
    )
    groups = nx.strongly_connected_components(imports)
    return [sorted(group) for group in groups if len(group) > 1]


def test_the_modules_form_no_circle():
    assert circles_in(*PACKAGES) == []


def test_a_circle_is_found_even_if_it_is_hidden_from_python(tmp_path, monkeypatch):
    sources = {
        "__init__": "",
        "result": "from circular import summary",
        "summary": "def text():\n    from circular import words",
        "words": "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import circular.result",
    }
    (tmp_path / "circular").mkdir()
    for name, source in sources.items():
        (tmp_path / "circular" / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    assert circles_in("circular") == [["circular.result", "circular.summary", "circular.words"]]
