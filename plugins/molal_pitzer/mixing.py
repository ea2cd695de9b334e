"""The terms among ions of like sign. Equation numbers are those of Pitzer 1974."""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Literal

from molal.plugin import Lookup, MixingTerm, Range, State, Value, math
from molal_pitzer.j_approximations import SERIES_LIMIT, eq45, eq46, eq47
from molal_pitzer.j_integral import integral
from molal_pitzer.theory import CITATION, RANGE, screening

Function = Callable[[Value], Value]
_FORMS: dict[str, Function] = {"integral": integral, "eq45": eq45, "eq46": eq46, "eq47": eq47}


def _by_charges(J: Function, ionic_strength: Value, a_phi: Value) -> Callable[[int, int], Value]:
    """Return Eθ as a function of two charges. Each J is computed once."""

    @cache
    def J_of(charge_product: int) -> Value:
        return J(6 * charge_product * a_phi * math.sqrt(ionic_strength))  # eq. 23

    def of(z_i: int, z_j: int) -> Value:
        bracket = J_of(z_i * z_j) - (J_of(z_i * z_i) + J_of(z_j * z_j)) / 2
        return z_i * z_j / (4 * ionic_strength) * bracket  # eq. 24

    return of


def e_theta(z_i: int, z_j: int, ionic_strength: Value, a_phi: Value) -> Value:
    """Eθ = (z_i z_j/4I) [J(x_ij) − ½J(x_ii) − ½J(x_jj)], kg/mol: eq. 24."""
    return _by_charges(integral, ionic_strength, a_phi)(z_i, z_j)


def _unequal_charges(state: State) -> list[tuple[tuple[int, Value], tuple[int, Value]]]:
    """Every two charges of one sign, each with the total molality of its ions."""
    totals: dict[int, Value] = {}
    for ion, m in state.m.items():
        totals[ion.charge] = totals.get(ion.charge, 0.0) + m
    return [(i, j) for i, j in combinations(totals.items(), 2) if i[0] * j[0] > 0]


def _past_the_series(state: State) -> Value:
    """Whether two charges that are both present need a J beyond the last x of eq. 45."""
    unit = 6 * state.water.a_phi * math.sqrt(state.ionic_strength)
    past: Value = False
    for (z_i, m_i), (z_j, m_j) in _unequal_charges(state):
        past = past | ((m_i > 0) & (m_j > 0) & (max(z_i**2, z_j**2) * unit > SERIES_LIMIT))
    return past


class ETheta(MixingTerm):
    """Higher-order electrostatic mixing of ions of unequal charge."""

    name = "e-theta"
    citation = CITATION + ", eq. 24"
    range = Range()
    electrostatic = True

    j: Literal["integral", "eq45", "eq46", "eq47"] = "integral"
    """The form of J(x)."""

    def gibbs(self, state: State, lookup: Lookup) -> Value:
        """Σ 2 m_i m_j Eθ_ij, summed over charges, since Eθ depends on nothing else of an ion."""
        of = _by_charges(_FORMS[self.j], state.ionic_strength, state.water.a_phi)
        unequal = _unequal_charges(state)
        if unequal and self.j == "eq45":
            message = f"eq. 45 for J is summed only to x = {SERIES_LIMIT:g}; use j: integral"
            lookup.refuse(message, _past_the_series)
        return sum(2 * m_i * m_j * of(z_i, z_j) for (z_i, m_i), (z_j, m_j) in unequal)


def symmetrical_factor(z: int, ionic_strength: Value, a_phi: Value) -> Value:
    """θ/θ⁰ for two ions of equal charge, which obeys the limiting law of eq. 32: eqs. 33 and 34."""
    alpha = 2.0
    ratio = -9 * z**2 * a_phi / (alpha + 9 * z**2 * a_phi)  # θ¹/θ⁰
    return 1 + ratio * screening(alpha * math.sqrt(ionic_strength))


class ThetaPsi(MixingTerm):
    """Short-range mixing: θ of two ions of like sign, and ψ with a third."""

    name = "theta-psi"
    citation = CITATION + ", eq. 26"
    range = RANGE

    symmetrical: Literal["constant", "eq33"] = "constant"
    """How θ of equal charges depends on I. Under eq33 the tabulated θ is θ⁰."""

    def gibbs(self, state: State, lookup: Lookup) -> Value:
        """Σ m_i m_j (2 θ_ij + Σ m_k ψ_ijk)."""
        m, at = state.m, state.water.value
        g: Value = 0.0
        for i, j in state.like_pairs:
            mixing = lookup.mixing(i, j)
            if not (mixing.theta or mixing.psi):
                continue
            theta = at(mixing.theta)
            if self.symmetrical == "eq33" and i.charge == j.charge:
                theta *= symmetrical_factor(i.charge, state.ionic_strength, state.water.a_phi)
                lookup.cite("θ of equal charges", {}, CITATION + ", eqs. 33 and 34")
            g += m[i] * m[j] * (2 * theta + sum(m[k] * at(psi) for k, psi in mixing.psi.items()))
        return g
