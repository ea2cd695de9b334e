"""Ion and Electrolyte."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, TypeAdapter, model_validator

from molal_schemas.base import Schema, at, error_at, or_text, quote
from molal_schemas.formulas import Vocabulary, charge_readings, vocabulary
from molal_schemas.numbers import clean
from molal_schemas.quantities import PintUnit, Quantity, quantity
from molal_schemas.species import Salt, Species, species_name

MAX_DEFINED = 2000
"""A database may define more species than one solution may hold."""


def _fields(species: Species) -> dict[str, Any]:
    conductivity = species.limiting_conductivity
    return {
        "name": species.name,
        "charge": species.charge,
        "molar_mass": f"{species.molar_mass * 1e3:.12g} g/mol",
        "limiting_conductivity": conductivity and f"{conductivity * 1e4:.12g} S*cm^2/mol",
    }


class Ion(Schema):
    """An ion or a neutral solute. `Ion.model_validate("Ca2+")` takes a built-in one."""

    model_config = ConfigDict(json_schema_extra=or_text)

    name: str = Field(description="The formula, with or without the charge.")
    charge: int = Field(strict=True, ge=-9, le=9)
    molar_mass: Annotated[Quantity, PintUnit("g/mol", positive=True)]
    limiting_conductivity: Annotated[Quantity, PintUnit("S*cm^2/mol", positive=True)] | None = (
        Field(None, description="Per mole, at 25 °C.")
    )

    @classmethod
    def _expand(cls, data: Any) -> Any:
        if isinstance(data, str):
            return _fields(vocabulary().species(data))
        if not isinstance(data, Mapping):
            return data
        name, charge = data.get("name"), data.get("charge")
        if not (isinstance(name, str) and isinstance(charge, int)):
            return data
        with at("name"):
            readings = charge_readings(clean(name)) or [(clean(name), charge)]
            formula = next((formula for formula, z in readings if z == charge), None)
            if formula is None:
                raise ValueError(f"{quote(name)} does not have the charge {charge}")
            if not re.fullmatch(r"[A-Za-z(][A-Za-z0-9()_]*", formula):
                raise ValueError(f"{quote(name)}: a name has letters, digits and brackets only")
        return {**data, "name": species_name(formula, charge)}

    @property
    def formula(self) -> str:
        """The name without the charge."""
        return self.name.removesuffix(species_name("", self.charge))

    @property
    def species(self) -> Species:
        """The same as a plain SI record."""
        given = self.limiting_conductivity
        return Species(
            self.name,
            self.formula,
            self.charge,
            float(self.molar_mass.m_as("g/mol")) * 1e-3,
            None if given is None else float(given.m_as("S*cm^2/mol")) * 1e-4,
            "given by the user",
        )


def _distinct(ions: tuple[Ion, ...]) -> tuple[Ion, ...]:
    first: dict[str, Ion] = {}
    for index, ion in enumerate(ions):
        if first.setdefault(ion.name, ion) != ion:
            raise error_at((index,), f"{ion.name} is defined twice, with different values")
    if len(first) > MAX_DEFINED:
        raise ValueError(f"more than the limit of {MAX_DEFINED} species")
    return tuple(first.values())


Ions = Annotated[tuple[Ion, ...], AfterValidator(_distinct), Field(description="Ions of your own.")]


def known_species(ions: Iterable[Ion]) -> Vocabulary:
    """Return the built-in species together with these."""
    return vocabulary([ion.species for ion in ions])


def read_ions(data: Mapping[str, Any]) -> tuple[Ion, ...]:
    """Validate the `ions` of raw input ahead of the fields whose names depend on them."""
    if not data.get("ions"):
        return ()
    with at("ions"):
        return TypeAdapter(Ions).validate_python(data["ions"])


class Electrolyte(Schema):
    """A salt of one cation and one anion. `Electrolyte.model_validate("BaCl2")` reads a formula."""

    model_config = ConfigDict(json_schema_extra=or_text)

    cation: Ion
    anion: Ion

    @classmethod
    def _expand(cls, data: Any) -> Any:
        if isinstance(data, str):
            salt = vocabulary().salt(data)
            return {"cation": salt.cation.name, "anion": salt.anion.name}
        return data

    @model_validator(mode="after")
    def _signs(self) -> Self:
        if not self.cation.charge > 0 > self.anion.charge:
            raise ValueError("a salt needs a positive cation and a negative anion")
        return self

    @property
    def _salt(self) -> Salt:
        return Salt(self.cation.species, self.anion.species)

    @property
    def formula(self) -> str:
        """The canonical formula, such as Al2(SO4)3."""
        return self._salt.name

    @property
    def counts(self) -> tuple[int, int]:
        """The cations and the anions in a formula unit."""
        return self._salt.counts

    @property
    def molar_mass(self) -> Quantity:
        """The mass of a mole of formula units."""
        return quantity(self._salt.molar_mass * 1e3, "g/mol")
