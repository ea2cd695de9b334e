"""Reading a PHREEQC database as a parameter set."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from molal.errors import MolalError, refusing
from molal.formats.phreeqc.blocks import Blocks
from molal.formats.phreeqc.interactions import Interactions
from molal.formats.phreeqc.lines import Line, Unusable
from molal.formats.phreeqc.log_k import Expressions
from molal.formats.phreeqc.losses import Losses
from molal.formats.phreeqc.names import Names
from molal.formats.phreeqc.phases import Phases
from molal.formats.phreeqc.species import AqueousSpecies, b_dot, masters, weights
from molal_schemas.parameters import Record

_RANGE = re.compile(r"^[ \t]*#[ \t]*molal range:(.{1,99}?)[ \t]to[ \t](.*)", re.MULTILINE | re.I)
_NO_KEYWORD = "expected a PHREEQC keyword, such as PITZER"


def _stated_range(text: str, path: Path) -> dict[str, str]:
    if not (match := _RANGE.search(text)):
        return {}
    stated = {"min_temperature": match[1].strip(), "max_temperature": match[2].strip()}
    try:
        with refusing():
            Record.model_validate(stated)
    except MolalError as error:
        number = text.count("\n", 0, match.start()) + 1
        raise MolalError(f"{path}, line {number}: {error}") from None
    return stated


def _warn_of(lines: Iterable[Line], why: str, names: Names, losses: Losses) -> None:
    """Warn of the unread lines that name species. The others are prose."""
    for line in lines:
        if species := names.among(line.words):
            losses.warn(Unusable(line, why), species)


def _refusal(blocks: Blocks, losses: Losses, path: Path) -> MolalError:
    if blocks.stray:
        return blocks.stray[0].error(_NO_KEYWORD)
    if losses.faults:
        return losses.faults[0].line.error(losses.faults[0].why)
    return MolalError(f"{path} has nothing under PITZER, SIT, PHASES or SOLUTION_SPECIES")


def read_phreeqc(path: Path, files: list[Path]) -> dict[str, Any]:
    """Return the mapping that ParameterSet validates, and add each file that is read to `files`."""
    blocks, losses = Blocks(path), Losses()
    files += blocks.files
    names = Names(weights(blocks["SOLUTION_MASTER_SPECIES"]))
    expressions = Expressions(blocks["NAMED_EXPRESSIONS"])
    species = AqueousSpecies(blocks["SOLUTION_SPECIES"])
    # This comes first: it defines the ions that the rest may then name.
    read = Interactions(blocks, names, species.defines, losses)
    phases = Phases(blocks["PHASES"], expressions, names, losses)
    sections = {
        "pairs": read.pairs(),
        "mixing": read.mixing(),
        "terms": read.terms(),
        "minerals": phases.minerals,
    }
    aqueous = species.records(expressions, names, losses)
    has_theory = bool(blocks["PITZER"] or blocks["SIT"])
    usable = any(sections.values()) or aqueous or phases.records
    if not usable and (losses.faults or not has_theory):
        raise _refusal(blocks, losses, path)
    database = {
        "masters": masters(blocks["SOLUTION_MASTER_SPECIES"], losses),
        "species": aqueous,
        "phases": phases.records,
        "b_dot": b_dot(blocks["LLNL"], losses),
        "lost": losses.left_out,
    }
    _warn_of(blocks.stray, _NO_KEYWORD, names, losses)
    _warn_of(blocks.past_end, "a database stops at its first END", names, losses)
    stated = _stated_range(blocks.text, path)
    notices = [*read.notices(), *phases.notices, *species.notices(names), *losses.notices()]
    if not has_theory:
        text = (
            "has no PITZER or SIT block, so beside another theory's pairs only its PHASES are used"
        )
        notices.insert(0, {"kind": "free", "text": text})
    return {
        "name": path.name,
        "source": f"the PHREEQC database {path.name}",
        "a_phi": read.a_phi or ("bradley-pitzer" if has_theory or aqueous else None),
        "activity": "ion-association" if aqueous and not has_theory else None,
        "ions": names.definitions(),
        "notices": notices,
        "database": database,
        **{key: [record | stated for record in records] for key, records in sections.items()},
    }
