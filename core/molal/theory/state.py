"""State: the molalities and the solvent, as a provider sees them."""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import combinations

from molal.theory.math import Value
from molal.theory.water import Water
from molal_schemas.species import Salt, Species

TRACE = 0.01
"""mol/kg. An ion at or below this is a trace: its missing parameters warn, and do not refuse."""

IMBALANCE_WARNS, IMBALANCE_REFUSES = 0.01, 0.10
"""Of the total charge."""

PRESENT = 1e-30
"""mol/kg. Enough of an ion to count as present, and too little to change a digit."""

TINY = 1e-60
"""mol/kg. Added to I and to the equivalents, so that a theory may divide by them in pure water."""


@lru_cache(maxsize=1024)
def in_order(*species: Species) -> tuple[Species, ...]:
    """Put species in their one order, so that the order of typing has no effect."""
    return tuple(sorted(set(species), key=lambda one: (one.charge <= 0, one.name)))


class State:
    """A solution: `m[species]` in mol/kg, and `water` at its temperature."""

    def __init__(
        self, m: Mapping[Species, Value], water: Water, ionic_strength: Value = None
    ) -> None:
        self.m = m
        self.water = water
        if ionic_strength is None:
            ionic_strength = sum([x * (one.charge**2 / 2) for one, x in m.items()]) + TINY
        self.ionic_strength: Value = ionic_strength
        """I = ½ Σ m z², mol/kg; never zero."""

    @classmethod
    def of_salt(cls, salt: Salt, m: Value, water: Water, ionic_strength: Value = None) -> "State":
        """One salt alone, at molality m."""
        nu_c, nu_a = salt.counts
        return cls({salt.cation: nu_c * m, salt.anion: nu_a * m}, water, ionic_strength)

    def pure(self, salt: Salt) -> "State":
        """One salt alone, at this ionic strength and temperature."""
        I = self.ionic_strength
        return self.of_salt(salt, I / salt.strength, self.water, I)

    @cached_property
    def cations(self) -> list[Species]:
        return [species for species in self.m if species.charge > 0]

    @cached_property
    def anions(self) -> list[Species]:
        return [species for species in self.m if species.charge < 0]

    @cached_property
    def neutrals(self) -> list[Species]:
        return [species for species in self.m if species.charge == 0]

    @cached_property
    def salts(self) -> list[Salt]:
        """Every cation with every anion."""
        return [Salt(cation, anion) for cation in self.cations for anion in self.anions]

    @property
    def like_pairs(self) -> list[tuple[Species, Species]]:
        """Every two different ions of the same sign."""
        return [*combinations(self.cations, 2), *combinations(self.anions, 2)]

    @cached_property
    def total(self) -> Value:
        """Σ m, mol/kg."""
        return sum(self.m.values(), 0.0)

    @cached_property
    def equivalents(self) -> Value:
        """E = ½ Σ m|z|, mol/kg; never zero."""
        return sum([m * (abs(one.charge) / 2) for one, m in self.m.items()]) + TINY

    @cached_property
    def imbalance(self) -> Value:
        """Σ m z / Σ m|z|."""
        return sum([m * one.charge for one, m in self.m.items()]) / (2 * self.equivalents)

    @cached_property
    def solution_mass(self) -> Value:
        """kg of solution per kg of water."""
        return 1 + sum(m * species.molar_mass for species, m in self.m.items())

    def share(self, salt: Salt) -> Value:
        """The equivalents of a salt, m_c z_c · m_a |z_a| / E, mol/kg."""
        return self.m[salt.cation] * self.m[salt.anion] * salt.charge_product / self.equivalents
