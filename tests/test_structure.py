"""What import-linter cannot see: circles through a package, private names, and the one table."""

import ast
from graphlib import TopologicalSorter

import molal
from molal.properties.table import TABLE
from reference import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT / top).with_suffix("").parts).removesuffix(".__init__"): (
        ast.parse(path.read_text("utf-8"))
    )
    for top in ("core", "schemas", "plugins")
    for path in (ROOT / top).rglob("*.py")
}


def imports_of(tree):
    """Yield each module and name that is imported, in functions and under TYPE_CHECKING too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((one.name, "") for one in node.names)
        elif isinstance(node, ast.ImportFrom):
            for one in node.names:
                is_module = f"{node.module}.{one.name}" in MODULES
                yield (f"{node.module}.{one.name}", "") if is_module else (node.module, one.name)


def test_no_modules_form_a_circle():
    graph = {name: {module for module, _ in imports_of(tree)} for name, tree in MODULES.items()}
    assert set(TopologicalSorter(graph).static_order()) >= MODULES.keys()


def is_private(name):
    namedtuple = ("_replace", "_fields", "_asdict", "_make")
    return name.startswith("_") and not name.endswith("__") and name not in namedtuple


def test_no_module_reads_anothers_underscored_name():
    found = []
    for name, tree in MODULES.items():
        nodes = list(ast.walk(tree))
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own = {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        own |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        read = [
            node.attr
            for node in attributes
            if node.attr not in own and ast.unparse(node.value) not in ("self", "cls")
        ]
        read += [one for module, one in imports_of(tree) if module in MODULES]
        found += [f"{name}: {one}" for one in read if is_private(one)]
    assert found == []


def test_editors_are_told_of_each_property():
    plain = {name for name, entry in TABLE.items() if not entry.of}
    assert molal.Result.__annotations__.keys() == plain
    assert all(callable(getattr(molal.Result, name)) for name in TABLE.keys() - plain)
