"""Every code block in the docs runs, and so does every example."""

import re
import runpy
import shutil
import sys
from pathlib import Path

import pytest

from pages import follow
from reference import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]


# The guide to plugins installs packages, so test_packaging.py follows it.
@pytest.mark.skipif(
    not (shutil.which("bash") and shutil.which("cc")), reason="it needs bash and cc"
)
@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if p.name != "plugins.md" and "```" in p.read_text("utf-8")],
    ids=lambda page: page.name,
)
def test_page(page, tmp_path):
    follow(page, tmp_path, Path(sys.executable).parent)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings
            ]


def test_the_architecture_page_names_every_folder_of_the_core():
    text = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    folders = {path.parent.name for path in (ROOT / "core" / "molal").glob("*/__init__.py")}
    assert set(re.findall(r"`core/molal/(\w+)`", text)) == folders


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda p: p.name)
def test_example(script, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", [str(script)])
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


@pytest.mark.parametrize("case", sorted((ROOT / "examples").glob("*.yaml")), ids=lambda p: p.name)
def test_example_case(case, cli):
    assert cli("run", case).status == 0
