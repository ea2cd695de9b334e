"""States one at a time, through a Result: for any property, and for the reason of any refusal."""

from collections.abc import Iterable, Sequence

import numpy as np

from molal.engine import Engine
from molal.errors import MolalError, refusing
from molal.formats.states import Block, Column
from molal.model import minerals as solids
from molal.properties.composition import balancing_ion, compose, salts_to_report, vocabulary_of
from molal.properties.molalities import molalities
from molal.result import Result
from molal.theory.state import State
from molal.theory.water import Water
from molal_schemas import Solution
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Salt


def columns_of(
    engine: Engine, solution: Solution, properties: Iterable[str], minerals: Sequence[str]
) -> list[Column]:
    """Return the columns for a solution's species, whatever their amounts."""
    setup, water = engine._setup, Water(ROOM_TEMPERATURE)
    known = vocabulary_of(setup, solution)
    solutes = [known.solute(name)[0] for name in solution.solutes]
    given = [(solute, 0.0, "mol/kg") for solute in solutes]
    state = State(molalities(given, balancing_ion(known, solution), water, lambda _: 0.0)[0], water)
    salts = [
        one.name for one in salts_to_report(state, [s for s in solutes if isinstance(s, Salt)])
    ]
    species = [one.name for one in state.m]
    each = {
        "mean_activity_coefficient": salts,
        "activity_coefficient": species,
        "molality": species,
        "partial_molar_enthalpy": [*salts, "water"],
        "saturation_index": [solids.find(setup, name)[0].name for name in minerals]
        or solids.possible(setup, species),
    }
    return [
        Column(name, of) for name in ("temperature", *properties) for of in each.get(name, [""])
    ]


def value_of(result: Result, column: Column) -> float:
    found = getattr(result, column.property)
    found = found(column.of) if column.of else found
    return float(found.m_as(column.unit()) if column.unit() else found)


def fill_row(engine: Engine, block: Block, row: int) -> None:
    """Compute each property that can be computed. A refusal harms nothing else."""
    states, errors = block.states, dict[str, MolalError]()
    for column, values in block.values.items():
        values[row] = (
            states.kelvin[row]
            if column.property == "temperature" and row not in states.errors
            else np.nan
        )
    block.warnings[row] = states.notes.get(row, ())
    try:
        if row in states.errors:
            raise MolalError(states.errors[row])
        with refusing():
            solution = states.solution(row)
        factor = 1.0 if states.factor is None else float(states.factor[row])
        result = Result(solution, compose(engine._setup, solution, factor), engine._system)
    except MolalError as error:
        block.errors[row] = [error.with_traceback(None)]
        return
    for column, values in block.values.items():
        try:
            values[row] = value_of(result, column)
        except MolalError as error:
            errors.setdefault(error.message, error.with_traceback(None))
    block.warnings[row] += tuple(result.warnings)
    if errors:
        block.errors[row] = list(errors.values())
    cited = {(one.subject, one.theory) for one in block.sources}
    block.sources += [one for one in result.sources if (one.subject, one.theory) not in cited]
