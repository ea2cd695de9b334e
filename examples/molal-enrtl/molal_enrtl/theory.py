"""g is a long-range term, a local-composition term, and the change to the molal scale.

X is a mole fraction times the charge number, and G = exp(−ατ). Each term is homogeneous in the
amounts, so mol per kg of water serve for X.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from molal.plugin import (
    ROOM_TEMPERATURE,
    WATER_MOLAR_MASS,
    Lookup,
    PairRecord,
    Range,
    Salt,
    SolutionTheory,
    Species,
    SpeciesRecord,
    State,
    Value,
    math,
    read_pairs,
    read_species,
)
from molal_enrtl.parameters import ALPHA, Binary, Molecule, WithWater

RHO = 14.9
"""The closest approach, in Pitzer's long-range term on mole fractions."""
WATER = Species("H2O", "H2O", 0, WATER_MOLAR_MASS)


class Neighbour(NamedTuple):
    X: Value
    tau: Value
    alpha: float


def cell(neighbours: Iterable[Neighbour]) -> Value:
    """Σ X G τ/Σ X G: the energy of one cell, over RT."""
    weighted = [(X * math.exp(-alpha * tau), tau) for X, tau, alpha in neighbours]
    return sum(weight * tau for weight, tau in weighted) / sum(weight for weight, _ in weighted)


class Mixture:
    """The cells about each molecule, water included, and about each ion."""

    def __init__(self, state: State, lookup: Lookup) -> None:
        self.state, self.lookup = state, lookup
        self.X = {WATER: 1 / WATER_MOLAR_MASS}
        self.X |= {one: m * (abs(one.charge) or 1) for one, m in state.m.items()}
        self.alpha = {WATER: ALPHA} | {one: lookup.species(one).alpha for one in state.neutrals}

    def tau(self, i: Any, j: Any) -> Value:
        """τ of i about j, each a molecule or a salt. It is zero where there is no record."""
        if i == j:
            return 0.0
        if WATER in (i, j):
            solute = j if i == WATER else i
            p = (self.lookup.pair if isinstance(solute, Salt) else self.lookup.with_water)(solute)
            function = p and (p.water_around if i == WATER else p.around_water)
        else:
            function = (p := self.lookup.between(i, j)) and p.tau
        return self.state.water.value(function or ())

    def salts_of(self, ion: Species) -> list[tuple[Value, Salt]]:
        """An ion's salts, each with its counter-ion's part of the charge of that sign."""
        salts = [salt for salt in self.state.salts if ion in salt]
        amounts = [self.X[salt.anion if ion.charge > 0 else salt.cation] + 1e-60 for salt in salts]
        return [(X / sum(amounts), salt) for X, salt in zip(amounts, salts, strict=True)]

    def about_molecule(self, j: Species, m: Species) -> Neighbour:
        """An ion's G is the mean of its salts'."""
        if not j.charge:
            alphas = [self.alpha[one] for one in (j, m) if one != WATER] or [ALPHA]
            return Neighbour(self.X[j], self.tau(j, m), sum(alphas) / len(alphas))
        alpha = self.alpha[m]
        G = sum(Y * math.exp(-alpha * self.tau(salt, m)) for Y, salt in self.salts_of(j))
        return Neighbour(self.X[j], -math.log(G) / alpha, alpha)

    def about_ion(self, j: Species, ion: Species, salt: Salt) -> Neighbour:
        """τ(mc, ac) = τ(c, m) − τ(ca, m) + τ(m, ca), and τ(a′c, ac) is that of the two salts."""
        if j.charge:
            other = Salt(ion, j) if ion.charge > 0 else Salt(j, ion)
            return Neighbour(self.X[j], self.tau(other, salt), ALPHA)
        tau = self.about_molecule(ion, j).tau - self.tau(salt, j) + self.tau(j, salt)
        return Neighbour(self.X[j], tau, self.alpha[j])

    def local(self) -> Value:
        """The cells' energies, less each solute's ln γ at infinite dilution in water."""
        # An ion with no counter-ion is in no salt, and keeps its long-range term alone.
        present = [one for one in self.X if not one.charge or self.salts_of(one)]
        g: Value = 0.0
        for one in present:
            X, in_water = self.X[one], self.about_molecule(one, WATER)
            g -= X * math.exp(-in_water.alpha * in_water.tau) * in_water.tau
            if not one.charge:
                g += X * (cell(self.about_molecule(j, one) for j in present) - self.tau(WATER, one))
                continue
            unlike = [j for j in present if j.charge * one.charge <= 0]  # like ions repel
            for Y, salt in self.salts_of(one):
                own = cell(self.about_ion(j, one, salt) for j in unlike)
                g += X * Y * (own - self.about_ion(WATER, one, salt).tau)
        return g


class ENRTL(SolutionTheory):
    """Local compositions about ions and molecules, with Pitzer's long-range term."""

    name = "enrtl"
    citation = "Chen & Evans 1986, AIChE J. 32, 444"
    range = Range(6.0, ROOM_TEMPERATURE, ROOM_TEMPERATURE)

    parameters = WithWater
    species_parameters = Molecule
    water_parameters = WithWater
    binary_parameters = Binary

    def table(self, salt: Salt) -> PairRecord | None:
        return read_pairs(__package__, "salts.csv", self.name).get(salt.name)

    def species_table(self) -> Sequence[SpeciesRecord]:
        return read_species(__package__, "binaries.csv", self.name)

    def gibbs(self, state: State, lookup: Lookup) -> Value:
        moles, I = 1 / WATER_MOLAR_MASS + state.total, state.ionic_strength
        slope = 4 * state.water.a_phi / math.sqrt(WATER_MOLAR_MASS)
        long_range = -slope * I / RHO * math.log1p(RHO * math.sqrt(I / moles))
        to_molal = state.total - moles * math.log1p(WATER_MOLAR_MASS * state.total)
        return long_range + Mixture(state, lookup).local() + to_molal
