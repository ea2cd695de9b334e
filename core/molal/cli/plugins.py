"""`molal plugin new` and `molal plugin check`."""

import re
import sys
import tempfile
from importlib import resources
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from molal.cli import display
from molal.cli.options import REFUSED
from molal.conformance import checks
from molal.conformance.subject import Subject
from molal.errors import MolalError
from molal.model.registry import KINDS, Registry

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Start or check a plugin.")

_FILES = {
    "pyproject.toml": "pyproject.toml",
    "README.md": "README.md",
    "theory.py": "${package}/__init__.py",
    "parameters.csv": "${package}/parameters.csv",
    "test.py": "tests/test_${package}.py",
}


@app.command()
def new(
    name: Annotated[str, typer.Argument(help="The theory's name, and the new folder's.")],
) -> None:
    """Write an installable package with a working theory, its parameters and its tests."""
    if not re.fullmatch(r"[a-z][a-z0-9]{0,29}([_-][a-z0-9]{1,30}){0,3}", name):
        raise MolalError("a name is lower-case letters, digits and hyphens, as in my-theory")
    registry, stem = Registry(), name.removeprefix("molal-").removeprefix("molal_")
    taken = {one for kind in KINDS for one in registry.names(kind)} | {*registry.plugins, "schemas"}
    if {name, stem.replace("_", "-")} & taken:
        raise MolalError(f"the name {name} is taken; molal list shows by what")
    if Path(name).exists():
        raise MolalError(f"{name} exists already")
    words = re.split("[_-]", stem)
    fields = {
        "name": name,
        "package": "_".join(["molal", *words]),
        "Theory": "".join(map(str.title, words)) + "Theory",
    }
    templates = resources.files(__package__).joinpath("templates", "plugin")
    try:
        with tempfile.TemporaryDirectory(dir=".", prefix=".molal-") as scratch:
            for source, target in _FILES.items():
                path = Path(scratch, name, Template(target).substitute(fields))
                path.parent.mkdir(parents=True, exist_ok=True)
                text = templates.joinpath(source + ".in").read_text("utf-8")
                path.write_text(Template(text).substitute(fields), "utf-8")
            Path(scratch, name).rename(name)
    except OSError as error:
        raise MolalError(f"cannot write {name}: {error.strerror}") from None
    print(f"wrote {name}/; now run: pip install -e ./{name} && molal plugin check {name}")


@app.command()
def check(
    name: Annotated[
        str, typer.Argument(help="An installed theory, or a plugin for all of its own.")
    ],
    salts: Annotated[
        list[str] | None, typer.Option("--salt", help="To check with; repeatable.")
    ] = None,
) -> None:
    """Check limits, Gibbs–Duhem, derivatives, traces, units, continuity, citation and pickling."""
    registry, console, failed = Registry(), display.console_for(sys.stdout), False
    if name in registry.failures:
        raise MolalError(f"the plugin {name} failed to load: {registry.failures[name]}")
    offered = (one.name for kind, one in registry.offers.get(name, ()) if kind != "parameter_sets")
    for theory in dict.fromkeys(offered) or [name]:
        subject = Subject(theory, (), salts or ())
        console.print(f"{theory}, with {' and '.join(map(str, subject.salts))}", style="bold")
        for one in checks.CHECKS:
            try:
                display.paragraph(
                    console, f"{one}: {checks.run(one, subject)}", lead="  ok      ", indent=10
                )
            except AssertionError as error:
                display.paragraph(console, f"{one}: {error}", lead="  FAILED  ", indent=10)
                failed = True
    if failed:
        raise typer.Exit(REFUSED)
