"""`molal plot` and `molal compare`."""

import math
import sys
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from molal.cli import display, results
from molal.cli import options as opt
from molal.cli.cases import load_case
from molal.engine import resolved_of
from molal.errors import MolalError, refusing
from molal.formats.states import Column
from molal.formats.text import replacing
from molal.plots import comparing, curves, drawing
from molal.runs.job import Job
from molal.runs.measurements import GAMMA, PHI, Point, read_measurements
from molal_schemas import Case
from molal_schemas.quantities import magnitude


class Scale(StrEnum):
    linear = "linear"
    log = "log"
    sqrt = "sqrt"
    cbrt = "cbrt"


ScaleOption = Annotated[Scale, typer.Option("--axis", help="The scale of the x axis.")]
Data = Annotated[Path | None, typer.Option(help="A table of measurements.")]
Picture = Annotated[Path | None, typer.Option("--output", "-o", help="A PNG, SVG or PDF file.")]


def _draw(
    job: Job,
    properties: Sequence[str],
    points: Sequence[Point],
    x: str | None,
    scale: Scale,
    output: Path,
    inputs: Sequence[Path],
    frame: bool = False,
) -> list[str]:
    if output.suffix.lower() not in drawing.FORMATS:
        raise MolalError(f"the output must end in one of {', '.join(drawing.FORMATS)}")
    axis = curves.find_axis(job, x)
    with replacing(output, inputs) as scratch:
        lines, messages = curves.curves_of(job, axis, properties)
        columns = list(dict.fromkeys(one.column for one in lines))
        marks = curves.marks_of(points, job.parts, axis, columns)
        if points and not marks:
            raise MolalError(
                f"the data hold none of what is plotted, but {points[0].column.header()}"
            )
        label = axis.label if axis else "ionic strength [mol/kg]"
        drawing.draw(scratch, lines, marks, label, scale, results.label_of, frame)
    return messages


def plot(
    file: Annotated[Path, typer.Argument(help="A case file with a sweep.")],
    output: Picture = None,
    properties: opt.Properties = None,
    x: Annotated[
        str | None, typer.Option("--x", "-x", help="An axis of the sweep, or ionic_strength.")
    ] = None,
    scale: ScaleOption = Scale.linear,
    data: Data = None,
) -> None:
    """Plot properties along a sweep, with measurements and residuals."""
    wanted = list(properties or ())

    def choose(own: Sequence[str]) -> list[str]:
        wanted[:] = wanted or [one for one in own if one != "ionic_strength"] or own
        return list(dict.fromkeys([*wanted, "ionic_strength"]))

    job, inputs, _ = load_case(file, choose)
    solutes = list(job.parts[0].states.template.solutes)
    ions, salt = job.ions, solutes[0] if len(solutes) == 1 else None
    points, notices = read_measurements(data, ions, salt) if data else ([], [])
    output = output or Path(file.with_suffix(".png").name)
    messages = notices + _draw(
        job, wanted, points, x, scale, output, [*inputs, *filter(None, [data])]
    )
    for text in messages[:12] + [f"and {len(messages) - 12} more; molal run shows each row's"] * (
        len(messages) > 12
    ):
        opt.warn(text)
    print(f"wrote {output}")


def compare(
    salt: Annotated[str, typer.Argument(help="A salt, such as NaCl.")],
    data: Data = None,
    output: Picture = None,
    to: Annotated[
        str | None, typer.Option(help="The highest amount; by default I = 6 mol/kg.")
    ] = None,
    temperature: opt.Temperature = None,
    osmotic: Annotated[bool, typer.Option("--osmotic", help="Show φ, and not γ±.")] = False,
    scale: ScaleOption = Scale.sqrt,
    model: opt.ModelOption = None,
) -> None:
    """Show every theory that knows a salt, ranked against measurements if there are any."""
    base, inputs = opt.engine_of(model, data)
    with refusing():
        one = resolved_of(base).vocabulary.salt(salt)
        top = magnitude(to, "mol/kg") if to else 6 / one.strength
    models, wanted = comparing.theories_of(one, base), PHI if osmotic else GAMMA
    points, notices = (
        read_measurements(data, base.model.all_ions, one.name, **opt.given(temperature=temperature))
        if data
        else ([], [])
    )
    scores = {name: comparing.score(one, points) for name, one in models.items() if points}
    ranked = (
        sorted(models, key=lambda name: (-scores[name].answered, scores[name].rms))
        if points
        else list(models)
    )

    def job(axis: Any) -> Job:
        solution = opt.given(
            solutes={one.name: "0 mol/kg"}, temperature=temperature, ions=list(base.model.all_ions)
        )
        with refusing():
            case = Case.model_validate(
                {
                    "solutions": [solution | {"units": "mol/kg"}],
                    "sweep": {one.name: axis},
                    "properties": [wanted],
                }
            )
        return Job(case, {name: models[name] for name in ranked})

    steps = [*[m for m in (0.001, 0.01, 0.1, 0.5, 1, 3) if m < top][-4 if points else -6 :], top]
    console, column = display.console_for(sys.stdout), Column(wanted, "" if osmotic else one.name)
    heads, rows = ["theory", *(f"{m:.3g}" for m in steps), *["rms", "points"] * bool(points)], []
    for part, block in job(steps):
        rows.append([name := part.labels["model"]])
        for row, y in enumerate(block.values[column]):
            mark = "*" * block.is_extrapolated(row, wanted)
            rows[-1].append("–" if math.isnan(y) else f"{y:#.3g}{mark}")
        rows[-1] += [f"{scores[name].rms:.4f}", str(scores[name].answered)] if points else []
    console.print(f"{results.label_of(column)[0]} by molality, mol/kg\n")
    display.print_table(console, heads, rows)
    legend = "* is outside the stated range, and – outside the theory's domain."
    ranking = (
        " rms is that of the residuals in ln γ and φ; theories that answer every point rank first."
    )
    console.print()
    display.paragraph(console, legend + ranking * bool(points), lead="")
    for text in notices:
        opt.warn(text, "note")
    if output:
        shown = [point for point in points if point.column == column]
        axis = [top * (k / 150) ** 3 for k in range(1, 151)]
        _draw(job(axis), [wanted], shown, None, scale, output, inputs, frame=True)
        print(f"wrote {output}")
