"""Sun, Li and Chen 1992: Pitzer's parameters of 1-1 salts, from the size of their ions."""

from molal.plugin import derived, hookimpl
from molal_sun.conductance import SunConductance
from molal_sun.theory import Sun


@hookimpl
def molal_activity() -> list[type]:
    return [Sun]


@hookimpl
def molal_osmotic() -> list[type]:
    return [derived(Sun)]


@hookimpl
def molal_enthalpy() -> list[type]:
    return [derived(Sun)]


@hookimpl
def molal_conductance() -> list[type]:
    return [SunConductance]
