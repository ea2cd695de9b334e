"""The records that cannot be used, as notices."""

from collections.abc import Iterable
from typing import Any

from molal.formats.phreeqc.lines import Unusable

_SHOWN = 3


def _worded(faults: list[Unusable]) -> list[str]:
    more = [f"and {len(faults) - _SHOWN} more"] if len(faults) > _SHOWN else []
    return [*map(str, faults[:_SHOWN]), *more]


class Losses:
    """Gathers faults by the species that they bear on."""

    def __init__(self) -> None:
        self._by_species: dict[tuple[str, ...], list[Unusable]] = {}
        self.faults: list[Unusable] = []
        self.left_out: list[str] = []
        """What the set's `database` lacks."""

    def warn(self, fault: Unusable, species: Iterable[str] = ()) -> None:
        """Warn of a fault when all these species are present. With none, that is always."""
        self.faults.append(fault)
        self._by_species.setdefault(tuple(sorted(set(species))), []).append(fault)

    def leave_out(self, fault: Unusable, species: list[str]) -> None:
        """Note a record that the set's `database` lacks, and warn of it if it names species."""
        self.left_out.append(str(fault))
        if species:
            self.warn(fault, species)
        else:
            self.faults.append(fault)

    def notices(self) -> list[dict[str, Any]]:
        text = "has records that are not used"
        return [
            {"kind": "lost", "text": text, "item": "; ".join(_worded(faults)), "species": species}
            for species, faults in self._by_species.items()
        ]
