"""A PHREEQC file, with those that it includes, as blocks of lines."""

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from molal.errors import MolalError
from molal.formats.phreeqc.lines import Line, lines_of
from molal.formats.text import MAX_BYTES, read_text

MAX_DEPTH = 10
MAX_FILES = 1000

_READ = "PITZER SIT PHASES SOLUTION_SPECIES SOLUTION_MASTER_SPECIES"
_NAMED = "NAMED_EXPRESSIONS NAMED_LOG_K NAMED_ANALYTICAL_EXPRESSION NAMED_ANALYTICAL_EXPRESSIONS"
_SKIPPED = """
    ADVECTION CALCULATE_VALUES COMMENT COPY DATABASE DEBUG DELETE DUMP EQUILIBRIA EQUILIBRIUM
    EXCHANGE_MASTER_SPECIES EXCHANGE_SPECIES GAS_BINARY_PARAMETERS INCREMENTAL
    INCREMENTAL_REACTIONS INVERSE_MODELING ISOTOPES ISOTOPE_ALPHAS ISOTOPE_RATIOS KNOBS MEAN_GAMMAS
    MIX MIX_RAW PRINT PURE PURE_PHASES RATES RATE_PARAMETERS_HERMANSKA RATE_PARAMETERS_PK
    RATE_PARAMETERS_SVD REACTION_PRESSURES RUN_CELLS SAVE SELECTED_OUT SELECTED_OUTPUT SELECT_OUT
    SELECT_OUTPUT SOLUTION_S SOLUTION_SPREAD SPREAD_SOLUTION SURFACE_MASTER_SPECIES SURFACE_SPECIES
    TITLE TRANSPORT USE USER_GRAPH USER_PRINT USER_PUNCH
"""
_REACTANTS = """
    EQUILIBRIUM_PHASE EQUILIBRIUM_PHASES EXCHANGE GAS_PHASE KINETICS REACTION REACTION_PRESSURE
    REACTION_TEMPERATURE SOLID_SOLUTION SOLID_SOLUTIONS SOLUTION SURFACE
"""
_FORMS = ("{}", "{}_RAW", "{}_MODIFY", "{}_MIX", "MIX_{}")
_KEYWORDS = {
    **{name: name for name in _READ.split()},
    **dict.fromkeys(_NAMED.split(), "NAMED_EXPRESSIONS"),
    **dict.fromkeys(("LLNL_AQUEOUS_MODEL_PARAMETERS", "LLNL_AQUEOUS_MODEL"), "LLNL"),
    **dict.fromkeys(("END", "EOF"), "END"),
    **dict.fromkeys(_SKIPPED.split(), "skipped"),
    **{form.format(name): "skipped" for name in _REACTANTS.split() for form in _FORMS},
}

Block = list[Line]


class Blocks:
    """The blocks under each keyword that molal reads, in the order of the file.

    A whole database, which has a master species for H, stops at its first END. Any other file can
    only be an addition to one. PHREEQC reads those as input, past each END.
    """

    def __init__(self, path: Path) -> None:
        self.text = read_text(path, mixed=True)
        self.files = [path]
        self.stray: Block = []
        """The lines under no keyword."""
        self.past_end: Block = []
        """The lines of PITZER, SIT and PHASES that a whole database has after its END."""
        self._blocks = defaultdict[str, list[Block]](list)
        self._size = path.stat().st_size
        self._ended = False
        block, whole = self.stray, False
        masters = self._blocks["SOLUTION_MASTER_SPECIES"]
        for line in self._lines(self.text, [path]):
            keyword = _KEYWORDS.get(line.words[0].upper())
            if keyword is None:
                block.append(line)
                whole |= line.words[0] == "H" and bool(masters) and block is masters[-1]
            elif self._ended:
                block = self.past_end if keyword in ("PITZER", "SIT", "PHASES") else []
            elif keyword == "END":
                self._ended, block = whole, [] if whole else self.stray
            else:
                self._blocks[keyword].append(block := [])

    def __getitem__(self, keyword: str) -> list[Block]:
        return [block for block in self._blocks[keyword] if block]

    def _lines(self, text: str, chain: list[Path]) -> Iterator[Line]:
        for line in lines_of(text, chain[-1]):
            if self._ended or not line.words[0].upper().startswith(("INCLUDE$", "INCLUDE_FILE")):
                yield line
                continue
            name = line.text.removeprefix(line.words[0]).strip().replace("\\", "/")
            path = chain[-1].parent / name
            try:
                included = self._include(path, name, chain)
            except MolalError as error:
                raise line.error(f"INCLUDE$: {error}") from None
            yield from self._lines(included, [*chain, path])

    def _include(self, path: Path, name: str, chain: list[Path]) -> str:
        if not name:
            raise MolalError("expected the name of a file, after a space")
        if not os.path.isfile(path):  # noqa: PTH113  Path.is_file raises on a long name
            why = "is not a regular file" if os.path.lexists(path) else "was not found"
            raise MolalError(f"{name:.100} {why}; it is looked for from {chain[-1].parent}")
        if any(map(path.samefile, chain)):
            raise MolalError(f"{name} is being read already, so the files form a circle")
        if len(chain) > MAX_DEPTH:
            raise MolalError(f"the files are nested deeper than the limit of {MAX_DEPTH}")
        if len(self.files) > MAX_FILES:
            raise MolalError(f"more than the limit of {MAX_FILES} files are included")
        text = read_text(path, mixed=True)
        self._size += max(path.stat().st_size, len(text))
        if self._size > MAX_BYTES:
            raise MolalError(f"the files exceed the limit of {MAX_BYTES // 10**6} MB in all")
        self.files.append(path)
        return text
