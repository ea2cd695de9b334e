"""Pitzer's ion-interaction theory, its mixing terms, and its published parameter sets."""

from molal.plugin import ParameterSource, derived, hookimpl
from molal_pitzer import sets
from molal_pitzer.conductance import PitzerConductance
from molal_pitzer.mixing import ETheta, ThetaPsi
from molal_pitzer.theory import Pitzer


@hookimpl
def molal_activity() -> list[type]:
    return [Pitzer]


@hookimpl
def molal_osmotic() -> list[type]:
    return [derived(Pitzer)]


@hookimpl
def molal_enthalpy() -> list[type]:
    return [derived(Pitzer)]


@hookimpl
def molal_conductance() -> list[type]:
    return [PitzerConductance]


@hookimpl
def molal_mixing() -> list[type]:
    return [ETheta, ThetaPsi]


@hookimpl
def molal_parameter_sets() -> list[ParameterSource]:
    return [
        ParameterSource(
            "pitzer-1974",
            "Pitzer with Mayorga and Kim: 155 salts and their mixing terms, at 25 °C",
            lambda _: [sets.pitzer_1974()],
        ),
        ParameterSource(
            "harvie-1984",
            "Harvie, Møller and Weare: the ions of natural brines, at 25 °C",
            lambda _: [sets.harvie_1984()],
        ),
    ]
