"""Tucker 1967: ion pairs in a free volume."""

from molal.plugin import derived, hookimpl
from molal_tucker.anchored import TuckerAnchored
from molal_tucker.limiting import TuckerConductance, TuckerEnthalpy
from molal_tucker.theory import Tucker


@hookimpl
def molal_activity() -> list[type]:
    return [Tucker, TuckerAnchored]


@hookimpl
def molal_osmotic() -> list[type]:
    return [derived(Tucker), derived(TuckerAnchored)]


@hookimpl
def molal_enthalpy() -> list[type]:
    return [TuckerEnthalpy, derived(TuckerAnchored)]


@hookimpl
def molal_conductance() -> list[type]:
    return [TuckerConductance, derived(TuckerAnchored)]
