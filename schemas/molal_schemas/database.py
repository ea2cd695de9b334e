"""Database: the species and phases of a PHREEQC database, under the database's own names."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from molal_schemas.base import Frozen, Number, Schema
from molal_schemas.quantities import Kelvin, Unit
from molal_schemas.temperature import TemperatureFunction

Weight = Annotated[float, Unit("g/mol")]


class MasterSpecies(Schema):
    """The species that stands for an element, or for one of its oxidation states."""

    element: str = Field(description="As in Fe, Fe(3) or Alkalinity.")
    species: str
    alkalinity: Number
    formula: str | None = Field(None, description="What a mass of the element is reported as.")
    formula_weight: Weight | None = Field(None, description="Given in place of the formula.")
    element_weight: Weight | None = None


class AqueousSpecies(Schema):
    """A dissolved species, and the reaction that forms a mole of it."""

    name: str
    charge: Number
    solute: str | None = Field(None, description="molal's name for it, if a solution can hold it.")
    reactants: Frozen[str, Number] = Field(description="Moles used up; negative if set free.")
    log_k: TemperatureFunction
    mole_balance: str | None = Field(None, description="What it counts as, if not its formula.")
    gamma: tuple[Number, Number] | None = Field(None, description="a in Å, and b in kg/mol.")
    llnl_gamma: Number | None = Field(None, description="The ion size of the B-dot law, in Å.")
    co2_llnl_gamma: bool = Field(False, description="γ follows the B-dot table's law for CO2.")
    activity_water: bool = Field(False, description="It is water with a rare isotope.")
    vm: tuple[Number, ...] | None = Field(
        None, min_length=10, max_length=10, description="a1 to a4, W, a0 and i1 to i4 of -Vm."
    )
    dw: tuple[Number, ...] | None = Field(
        None, min_length=1, max_length=7, description="D in m²/s at 25 °C, and the rest of -dw."
    )


class Phase(Schema):
    """A solid or a gas, and the reaction by which a mole of it dissolves."""

    name: str
    formula: str
    gas: bool = False
    products: Frozen[str, Number] = Field(description="Moles set free; negative if used up.")
    log_k: TemperatureFunction
    molar_volume: Annotated[float, Unit("cm^3/mol")] | None = None
    critical_temperature: Kelvin | None = None
    critical_pressure: Annotated[float, Unit("atm", positive=True)] | None = None
    acentric_factor: Number | None = None


class BDot(Schema):
    """log₁₀ γ = −A z² √I/(1 + B å √I) + Ḃ I, with A, B and Ḃ at each temperature."""

    temperatures: tuple[Kelvin, ...] = Field(min_length=1)
    a: tuple[Number, ...] = Field(description="(kg/mol)^½.")
    b: tuple[Number, ...] = Field(description="(kg/mol)^½ per Å.")
    b_dot: tuple[Number, ...] = Field(description="kg/mol.")
    co2: tuple[Number, ...] = Field(min_length=5, max_length=5, description="Drummond's, for CO2.")

    @model_validator(mode="after")
    def _a_table(self) -> Self:
        if {len(self.a), len(self.b), len(self.b_dot)} != {len(self.temperatures)}:
            raise ValueError("A, B and B-dot each need one value for each temperature")
        if list(self.temperatures) != sorted(self.temperatures):
            raise ValueError("the temperatures must rise")
        return self


class Database(Schema):
    """What a database says of species and phases. A reaction may name H2O and e-."""

    masters: tuple[MasterSpecies, ...] = ()
    species: tuple[AqueousSpecies, ...] = ()
    phases: tuple[Phase, ...] = ()
    b_dot: BDot | None = None
    lost: tuple[str, ...] = Field((), description="The file, line and fault of what is left out.")
