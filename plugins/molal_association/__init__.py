"""The activity laws of PHREEQC's ion-association databases, such as phreeqc.dat and llnl.dat."""

from collections.abc import Sequence

from molal.plugin import (
    ZERO_CELSIUS,
    IonTheory,
    Lookup,
    Range,
    Species,
    State,
    Value,
    Water,
    hookimpl,
    math,
)

LN10 = math.log(10.0)


def between(T: Value, temperatures: Sequence[float], values: Sequence[float]) -> Value:
    """Interpolate a table along straight lines."""
    found: Value = values[0]
    for k in range(1, len(values)):
        part = math.clip((T - temperatures[k - 1]) / (temperatures[k] - temperatures[k - 1]), 0, 1)
        found = found + part * (values[k] - values[k - 1])
    return found


def slopes(water: Water) -> tuple[Value, Value]:
    """A, in (kg/mol)^½, and B, the same per Å, at the permittivity that the model's A_φ implies."""
    plain = Water(water.temperature)
    return 3 * water.a_phi / LN10, 1e-10 * plain.kappa(1.0) * math.cbrt(water.a_phi / plain.a_phi)


class IonAssociation(IonTheory):
    """A PHREEQC database's own laws: extended Debye–Hückel, Davies or B-dot."""

    name = "ion-association"
    citation = "Parkhurst & Appelo 2013, PHREEQC version 3, USGS Techniques and Methods 6-A43"
    range = Range(0.7, ZERO_CELSIUS, ZERO_CELSIUS + 200)

    def ln_gamma(self, species: Species, state: State, lookup: Lookup) -> Value:
        I, T, z = state.ionic_strength, state.water.temperature, species.charge
        root, (A, B) = math.sqrt(I), slopes(state.water)
        entry, database = lookup.entry(species) or (None, None)
        if entry is None:
            message = "no database has these, so they get the usual law and form no complexes"
            lookup.warn(message, species.name, [species], kind="missing")
        elif database and (table := database.b_dot):
            A, B, b_dot = (
                between(T, table.temperatures, x) for x in (table.a, table.b, table.b_dot)
            )
            if entry.co2_llnl_gamma:  # Drummond 1981
                c = table.co2
                return (c[0] + c[1] * T + c[2] / T) * I - (c[3] + c[4] * T) * I / (I + 1)
            if entry.llnl_gamma is not None:
                screened = -A * z * z * root / (1 + B * entry.llnl_gamma * root)
                return LN10 * (screened + b_dot * I) if z else 0.0
        if entry and entry.gamma:
            a, b = entry.gamma
            return LN10 * (-A * z * z * root / (1 + B * a * root) + b * I)
        return LN10 * (-A * z * z * (root / (1 + root) - 0.3 * I) if z else 0.1 * I)

    def ln_water_activity(self, state: State, lookup: Lookup) -> Value:
        return math.log1p(-0.017 * state.total)


@hookimpl
def molal_activity() -> list[type]:
    return [IonAssociation]
