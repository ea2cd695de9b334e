"""What import-linter cannot see: circles through a package, private names, and the one table."""

import ast
import re
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from textwrap import dedent

from pytest import approx

import write_properties
from helpers import evaluate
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


def test_what_is_written_from_the_table_is_in_step():
    for path, text in write_properties.generated().items():
        assert path.read_text("utf-8") == text, "run scripts/write_properties.py"


def test_the_architecture_pages_entry_is_real_and_serves_every_interface(tmp_path):
    """Under another name, in a copy of the core, that entry is all that a new property needs."""
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    entry = dedent(re.search(r"^    @entry.*?\n\n", page, re.DOTALL | re.MULTILINE)[0]).strip()
    table = shutil.copytree(ROOT / "core" / "molal", tmp_path / "molal") / "properties" / "table.py"
    text = table.read_text("utf-8")
    assert entry in text
    table.write_text(text + entry.replace("osmotic_pressure", "turgor"), "utf-8")
    program = """
import json, molal, molal_schemas.case, molal.cli.main
print(molal.Engine().evaluate({"solutes": {"NaCl": "1 mol/kg"}}).turgor.m_as("bar"))
assert "turgor" in json.dumps(molal_schemas.case.case_schema())
molal.cli.main.main(["calc", "NaCl=1mol/kg", "-p", "turgor", "--format", "csv"])
"""
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    alone, header, row = printed.splitlines()
    assert "turgor [bar]" in header
    expected = evaluate({"NaCl": 1}).osmotic_pressure.m_as("bar")
    assert [float(alone), float(row.split(",")[2])] == approx([expected] * 2)
