"""`molal export`."""

from pathlib import Path
from typing import Annotated

import typer

from molal.cli.options import ModelOption, engine_of, warn
from molal.errors import MolalError
from molal.formats.text import replacing
from molal.hosts.c import c_code, check_name
from molal.hosts.fmu import write_fmu
from molal.model.compiled import Kernel

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Write a model as C or an FMU.")

Species = Annotated[list[str], typer.Argument(help="The species, in order: Na+ Cl-.")]
Output = Annotated[Path, typer.Option("--output", "-o", help="Its stem starts every name in it.")]


def _kernel(
    species: list[str], model: Path | None, output: Path, ending: str
) -> tuple[Kernel, list[Path]]:
    if output.suffix != ending:
        raise MolalError(f"the output must end in {ending}")
    check_name(output.stem)
    engine, inputs = engine_of(model)
    kernel = engine.compile(species, "interpreter")
    for text in kernel.warnings:
        warn(text)
    return kernel, inputs


@app.command()
def c(species: Species, output: Output = Path("molal.c"), model: ModelOption = None) -> None:
    """Write a C99 file and its header."""
    kernel, inputs = _kernel(species, model, output, ".c")
    source, header = c_code(kernel, output.stem)
    with replacing(output, inputs) as first, replacing(output.with_suffix(".h"), inputs) as second:
        first.write_text(source, "ascii")
        second.write_text(header, "ascii")
    print(f"wrote {output} and {output.with_suffix('.h')}")


@app.command()
def fmu(species: Species, output: Output = Path("molal.fmu"), model: ModelOption = None) -> None:
    """Write an FMI 2.0 unit for this platform. It needs a C compiler."""
    kernel, inputs = _kernel(species, model, output, ".fmu")
    with replacing(output, inputs) as scratch:
        write_fmu(kernel, output.stem, scratch)
    print(f"wrote {output}")
