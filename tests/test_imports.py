"""Imports go one way, wherever in a file they stand."""

import ast
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

LAYERS = ["geometry", "solvers", "optimizer"]
#: The study file, the search and the terminal belong to `optimizer` alone.
UPPER_LIBRARIES = {"optuna", "optuna_dashboard", "pydantic", "ruamel", "typer", "rich", "studies"}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for layer in LAYERS
    for path in (ROOT / layer).rglob("*.py")
}


def imports(module):
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_knows_nothing_above_it(layer):
    above = {*LAYERS[LAYERS.index(layer) + 1 :], "tests", "benchmarks"}
    above |= UPPER_LIBRARIES if layer != "optimizer" else set()
    own = [module for module in FILES if module.startswith(layer)]
    assert own
    assert [(m, name) for m in own for name in imports(m) if name.split(".")[0] in above] == []


def test_no_module_imports_itself_through_others():
    graph = {module: set(imports(module)) & FILES.keys() for module in FILES}
    assert set(TopologicalSorter(graph).static_order()) == FILES.keys()
