"""Reading the names of ions and the formulas of salts, as people type them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

from molal_schemas.base import did_you_mean, quote
from molal_schemas.elements import atomic_weights
from molal_schemas.numbers import clean
from molal_schemas.species import Salt, Species, group, ion_table

Solute = Species | Salt

_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_HYDRATE = re.compile(r"(.+?)\s*[·•∙⋅.*:]\s*(\d+(?:\.\d+)?)?\s*H2O", re.IGNORECASE)
_CHARGE = r"(?:[+-]\d|\d[+-]|\++|-+)"
_MARKED_CHARGE = re.compile(rf"(.+?)\s*(?:\(({_CHARGE})\)|[\^ ]\{{?({_CHARGE})\}}?)")
_PLAIN_CHARGE = re.compile(r"(.+?)([+-]\d|\++|-+)")
# In a water analysis these letters mean an element's total, not the ion of that formula.
_TOTALS = {"s": "S-2 (sulfide) or SO4-2", "se": "Se-2, SeO3-2 or SeO4-2"}


def _tidy(text: object) -> str:
    if not isinstance(text, str):
        raise ValueError(f"expected the name of an ion or a salt, not {quote(text)}")
    clean(text)  # the limit on length comes before any other work
    marked = _SUPERSCRIPT.sub(lambda m: "^" + unicodedata.normalize("NFKC", m[0]), text)
    plain = clean(marked).replace("[", "(").replace("]", ")")
    plain = re.sub(r"\s*\(aq\)$", "", plain, flags=re.IGNORECASE)
    return re.sub(r"\s*=$", "-2", plain)  # SO4=, as older reports print it


def _anhydrous(typed: str) -> tuple[str, float]:
    hydrate = _HYDRATE.fullmatch(text := _tidy(typed))
    return (hydrate[1], float(hydrate[2] or 1)) if hydrate else (text, 0.0)


def _charge(text: str) -> int:
    size = int(text.strip("+-") or len(text))
    return size if "+" in text else -size


def charge_readings(text: str) -> list[tuple[str, int]]:
    """Return each (formula, charge) that the text could mean; none if it shows no charge.

    A digit before a lone sign is a count in NH4+ and a charge in Ca2+, so both are returned.
    """
    if match := _MARKED_CHARGE.fullmatch(text):
        return [(match[1], _charge(match[2] or match[3]))]
    if not (match := _PLAIN_CHARGE.fullmatch(text)):
        return []
    formula, sign = match.groups()
    readings = [(formula, _charge(sign))]
    if len(sign) == 1 and formula[-1] in "123456789":
        readings.append((formula[:-1], _charge(formula[-1] + sign)))
    return readings


def _spellings(formula: str, count: int) -> set[str]:
    return {group(formula, count), f"({formula}){count if count > 1 else ''}"}


class Vocabulary:
    """The built-in species and a user's own, and the salts that they form."""

    def __init__(self, extra: Iterable[Species] = ()) -> None:
        self.extra = tuple(extra)
        by_name = {species.name: (species, names) for species, names in ion_table().items()}
        for species in self.extra:
            by_name[species.name] = species, by_name.get(species.name, (species, ()))[1]
        self.by_name = {name: species for name, (species, _) in by_name.items()}
        self._spelt = [
            (spelling, species)
            for species, names in by_name.values()
            for spelling in (species.formula, *names)
        ]
        self._read = lru_cache(maxsize=4096)(self._search)

    def solute(self, text: object) -> tuple[Solute, float]:
        """Return the ion or salt that the text names, and its waters of hydration."""
        if not isinstance(text, str):
            _tidy(text)
        return self._read(text)

    def species(self, text: object) -> Species:
        """Return the ion or neutral solute that the text names."""
        solute, _ = self.solute(text)
        if isinstance(solute, Salt):
            raise ValueError(f"{solute} is a salt; name an ion, {solute.cation} or {solute.anion}")
        return solute

    def salt(self, text: object) -> Salt:
        """Return the salt that the text names."""
        solute, _ = self.solute(text)
        if not isinstance(solute, Salt):
            raise ValueError(f"{solute} is not a salt; name a cation with an anion, as in NaCl")
        return solute

    def meanings(self, typed: str) -> list[tuple[Solute, float]]:
        """Return each solute that the text could name, with its waters of hydration."""
        text, waters = _anhydrous(typed)
        return [(one, waters) for one in self._matches(text) if isinstance(one, Salt) or not waters]

    def mistyped(self, text: str) -> Solute | None:
        """Return the solute that the text would name but for a slip, such as I for l or 0 for O."""
        for slip, meant in (("I", "l"), ("1", "l"), ("0", "O"), (" ", "")):
            if slip in text and (found := self._matches(text.replace(slip, meant))):
                return found[0]
        return None

    def _search(self, typed: str) -> tuple[Solute, float]:
        if typed in self.by_name:
            return self.by_name[typed], 0.0
        text, waters = _anhydrous(typed)
        if text.lower() in _TOTALS:
            raise ValueError(f"{quote(typed)} is ambiguous: {_TOTALS[text.lower()]}")
        if text.lower() in ("h2o", "water"):
            raise ValueError("water is the solvent; list the solutes only")
        found = self._matches(text)
        if len(found) > 1:
            choices = (" with ".join(map(str, s)) if isinstance(s, Salt) else s.name for s in found)
            raise ValueError(f"{quote(typed)} is ambiguous: {' or '.join(choices)}")
        if not found:
            raise ValueError(f"unknown species {quote(typed)}{self._suggestion(text)}")
        if waters and not isinstance(found[0], Salt):
            raise ValueError(f"{quote(typed)}: only a salt can be a hydrate")
        return found[0], waters

    def _matches(self, text: str) -> list[Solute]:
        """Match in the letter case typed, and only failing that in any case. Hf is never HF."""
        folds: list[Callable[[str], str]] = [str] if text in atomic_weights() else [str, str.lower]
        for fold in folds:
            found: list[Solute] = [*self._ions(text, fold)]
            # A defined complex such as FeCl2+ never hides the salt FeCl2.
            if all(
                one in self.extra and one.formula != one.name != text
                for one in self._ions(text, fold)
            ):
                found = [*self._salts(text, fold)] or found
            if found:
                return list(dict.fromkeys(found))
        return []

    def _ions(self, text: str, fold: Callable[[str], str]) -> Iterator[Species]:
        readings = {(fold(formula), charge) for formula, charge in charge_readings(text)}
        text = fold(text)
        for spelling, species in self._spelt:
            spelt = fold(spelling)
            if spelt == text or (
                readings and {(spelt, species.charge), (f"({spelt})", species.charge)} & readings
            ):
                yield species

    def _salts(self, text: str, fold: Callable[[str], str]) -> Iterator[Salt]:
        text = fold(text)
        for salt, cation, anion in self._candidates(text, fold):
            nu_c, nu_a = salt.counts
            forms = {f"{cation} {anion}"} if cation.islower() and anion.islower() else set()
            for first in _spellings(cation, nu_c):
                for second in _spellings(anion, nu_a):
                    forms.add(first + second)
                    if anion.endswith("COO"):
                        forms.add(second + first)
            if text in map(fold, forms):
                yield salt

    def _candidates(self, text: str, fold: Callable[[str], str]) -> Iterator[tuple[Salt, str, str]]:
        inside = [(spelt, species) for spelt, species in self._spelt if fold(spelt) in text]
        for cation_spelt, cation in inside:
            for anion_spelt, anion in inside:
                if cation.charge > 0 > anion.charge:
                    yield Salt(cation, anion), cation_spelt, anion_spelt

    def _suggestion(self, text: str) -> str:
        if meant := self.mistyped(text):
            return f"; did you mean {meant}?"
        salts = [salt.name for salt, *_ in self._candidates(text.lower(), str.lower)]
        words = [spelt for spelt, _ in self._spelt if spelt.islower()]
        hint = did_you_mean(text, [*salts, *self.by_name, *words])
        return hint or "; an ion of your own is defined under ions, with its charge and molar mass"


@lru_cache(maxsize=64)
def _vocabulary(extra: tuple[Species, ...]) -> Vocabulary:
    return Vocabulary(extra)


def vocabulary(extra: Iterable[Species] = ()) -> Vocabulary:
    """Return the shared Vocabulary of the built-in species and these."""
    return _vocabulary(tuple(extra))
