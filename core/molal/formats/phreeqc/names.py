"""A database's species, as molal's own or as new ones."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from molal.formats.phreeqc.equations import split_charge
from molal_schemas.elements import atomic_weights, elements
from molal_schemas.formulas import vocabulary
from molal_schemas.species import Species, ion_table, species_name

_NAME = re.compile(r"([A-Z(][A-Za-z0-9()_]{0,100}?)([+-]\d\d?|\++|-+)?")


@cache
def _built_in() -> dict[tuple[object, int], Species]:
    return {
        (elements(one.formula), one.charge): one for one in ion_table() if elements(one.formula)
    }


class Names:
    """Reads names as PHREEQC writes them. H2(PO4)- is molal's H2PO4-, by its composition."""

    def __init__(self, weights: dict[str, float]) -> None:
        self._weights = atomic_weights() | weights
        self._read: dict[str, Species | None] = {}
        self.new: dict[str, Species] = {}
        """The species that molal lacks, and that `define` was asked for."""

    def _species(self, word: str) -> Species | None:
        if not (match := _NAME.fullmatch(word)):
            return None
        formula, charge = match[1], int(split_charge(word)[1])
        counts = elements(formula)
        known = vocabulary().by_name.get(species_name(formula, charge))
        if known := known or _built_in().get((counts, charge)):
            return known
        if not counts or not all(count and name in self._weights for name, count in counts.items()):
            return None
        mass = sum(self._weights[name] * count for name, count in counts.items())
        return Species(species_name(formula, charge), formula, charge, mass / 1e3)

    def parse(self, word: str) -> Species | None:
        """Return the species of a name, or None if its formula cannot be read."""
        if word not in self._read:
            self._read[word] = self._species(word)
        return self._read[word]

    def known(self, word: str) -> Species | None:
        """Return a species that is built in or has been defined."""
        one = self.parse(word)
        return one if one and (one.name in vocabulary().by_name or one.name in self.new) else None

    def among(self, words: Iterable[str]) -> list[str]:
        """Return the names of the known species among some words."""
        return sorted({one.name for one in map(self.known, words) if one})

    def define(self, word: str) -> Species | None:
        """Return a species, defining it if need be, or None if no solution in molal can hold it.

        That is so of a charge above 9, and of an ion pair with the name of a salt.
        """
        if (one := self.parse(word)) is None:
            raise ValueError(
                f"cannot read the formula {word:.30}, or lack the weight of an element"
            )
        if self.known(word):
            return one
        try:
            meant = None if one.charge else vocabulary().solute(one.name)[0]
        except ValueError:
            meant = None
        if isinstance(meant, Species) and one.formula == meant.formula:
            raise ValueError(f"{word} has no charge; did you mean {meant}?")
        return None if meant or abs(one.charge) > 9 else self.new.setdefault(one.name, one)

    def definitions(self) -> list[dict[str, Any]]:
        return [
            {
                "name": one.name,
                "charge": one.charge,
                "molar_mass": f"{one.molar_mass * 1e3:.8g} g/mol",
            }
            for one in self.new.values()
        ]
