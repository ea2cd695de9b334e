"""Electrolyte NRTL: Chen and Evans 1986."""

from molal.plugin import hookimpl
from molal_enrtl.theory import ENRTL

MOLAL_INTERFACE = 1


@hookimpl
def molal_activity() -> list[type]:
    return [ENRTL]
