"""Nanda 1982: a Madelung lattice of ions, with a term for their compression."""

from molal.plugin import derived, hookimpl
from molal_nanda.laws import NandaConductance, NandaEnthalpy
from molal_nanda.theory import Nanda


@hookimpl
def molal_activity() -> list[type]:
    return [Nanda]


@hookimpl
def molal_osmotic() -> list[type]:
    return [derived(Nanda)]


@hookimpl
def molal_enthalpy() -> list[type]:
    return [NandaEnthalpy]


@hookimpl
def molal_conductance() -> list[type]:
    return [NandaConductance]
