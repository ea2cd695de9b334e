"""Finding a mineral, and what its saturation index rests on."""

from collections.abc import Collection, Iterator, Mapping
from math import inf, log

from molal.errors import MolalError
from molal.model.ledger import Ledger, Source, all_above
from molal.model.library import citation_of, stated_range
from molal.model.reactions import is_acid_or_base
from molal.model.setup import Setup
from molal.theory.lookup import Range
from molal.theory.math import Value
from molal.theory.water import Water
from molal_schemas.base import did_you_mean, quote
from molal_schemas.parameters import Mineral, ParameterSet
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Species


def _all(setup: Setup) -> Iterator[tuple[Mineral, ParameterSet]]:
    return ((mineral, one) for one in setup.library.sets for mineral in one.minerals)


def find(setup: Setup, name: str) -> tuple[Mineral, ParameterSet]:
    """Return the first mineral of a name, in any letter case."""
    for origin in setup.library.sets:
        for mineral in origin.minerals:
            if mineral.name.lower() == str(name).lower():
                return mineral, origin
        for notice in origin.notices:
            if notice.mineral and notice.mineral.lower() == str(name).lower():
                raise MolalError(f"{notice.mineral} of {origin.name} {notice.text}")
    names = [mineral.name for mineral, _ in _all(setup)]
    hint = (
        did_you_mean(str(name), names) if names else "; the model's sets have none, and default has"
    )
    raise MolalError(f"unknown mineral {quote(name)}{hint}")


def possible(setup: Setup, present: Collection[str]) -> list[str]:
    """Return the minerals all of whose species are present."""
    names = (one.name for one, _ in _all(setup) if all(name in present for name in one.products))
    return list(dict.fromkeys(names))


def products(setup: Setup, mineral: Mineral) -> dict[Species, float]:
    return {
        setup.vocabulary.by_name[name]: count for name, count in mineral.products.items() if count
    }


def record_use(
    mineral: Mineral, origin: ParameterSet, present: Collection[str], ledger: Ledger
) -> None:
    """Cite a mineral and check its range. Refuse it if it lacks a species set by the pH."""
    sensitive = [name for name in mineral.products if is_acid_or_base(name)]
    if lacking := [name for name in sensitive if name not in present]:
        raise MolalError(
            f"{mineral.name} needs the free {' and '.join(lacking)}, and molal has no speciation "
            "to find that from alkalinity and pH; give it as a solute"
        )
    if sensitive:
        message = "there is no speciation, so these are taken as free, at the amounts given"
        ledger.add("note", all_above(()), message, f"{' and '.join(sensitive)} for {mineral.name}")
    citation = mineral.source or citation_of(origin)
    ledger.cite(
        Source(
            mineral.name, "", {"log K": mineral.log_k}, citation, origin.name, mineral.note or ""
        )
    )
    stated = stated_range(mineral, Range(float("inf"), ROOM_TEMPERATURE, ROOM_TEMPERATURE))
    ledger.limit(mineral.name, "log K", stated, all_above(()))


def saturation_index(
    mineral: Mineral, ln_activity: Mapping[str, Value], ln_a_w: Value, water: Water
) -> Value:
    """log₁₀(IAP/K)."""
    ln_product = mineral.water * ln_a_w + sum(
        count * ln_activity.get(name, -inf) for name, count in mineral.products.items() if count
    )
    return ln_product / log(10) - water.value(mineral.log_k)
