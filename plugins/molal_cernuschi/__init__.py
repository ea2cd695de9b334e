"""Cernuschi, Giambiagi and Segre 1962: a Bethe lattice of ions."""

from molal.plugin import derived, hookimpl
from molal_cernuschi.conductance import CernuschiConductance
from molal_cernuschi.theory import Cernuschi


@hookimpl
def molal_activity() -> list[type]:
    return [Cernuschi]


@hookimpl
def molal_osmotic() -> list[type]:
    return [derived(Cernuschi)]


@hookimpl
def molal_enthalpy() -> list[type]:
    return [derived(Cernuschi)]


@hookimpl
def molal_conductance() -> list[type]:
    return [CernuschiConductance]
