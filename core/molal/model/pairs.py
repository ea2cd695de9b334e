"""Giving each cation–anion pair its theory, or saying why it has none."""

from contextlib import suppress
from dataclasses import dataclass, replace

from molal.errors import MolalError
from molal.model.finder import Finder
from molal.model.ledger import Ledger
from molal.model.library import Found, Library, read_parameters
from molal.model.setup import Setup
from molal.model.tabulation import tabulate
from molal.theory.notices import Source
from molal.theory.providers import Activity, Curve, Prediction, SaltTheory
from molal_schemas.parameters import PairRecord
from molal_schemas.quantities import ROOM_TEMPERATURE
from molal_schemas.species import Salt


@dataclass(frozen=True)
class Pair:
    """A salt with its theory and parameters and, for a salt theory, its curve."""

    theory: Activity
    found: Found
    curve: Curve | None = None
    fell_back: bool = False
    """Its theory is the model's fallback."""
    beyond: "Pair | None" = None
    """The fallback's, for states outside the curve's domain."""


@dataclass(frozen=True)
class Missing:
    """Why a salt has no theory. It is `refused` if no parameters could help."""

    reason: str
    refused: bool


def _parameters(library: Library, theory: Activity, salt: Salt) -> Found | None:
    if theory.parameters is None:
        return Found(
            None, Source(salt.name, theory.name, {}, theory.citation), theory.range_for(salt)
        )
    return library.pair(theory, salt)


def _curve(setup: Setup, theory: SaltTheory, salt: Salt, found: Found) -> Curve | str:
    if (key := (repr(theory), salt)) not in setup.curves:
        density = Finder(setup, Ledger(), theory, salt).density
        water = setup.water(ROOM_TEMPERATURE)
        stated = found.range.max_ionic_strength / salt.strength
        try:
            setup.curves[key] = tabulate(theory, salt, found.parameters, water, density, stated)
        except MolalError as error:
            setup.curves[key] = f"{theory.name} does not apply to {salt}: {error}"
    return setup.curves[key]


def _estimate(setup: Setup, salt: Salt) -> tuple[Activity, Found] | None:
    """Return the first theory that offers to stand in for a missing pair, and its parameters."""
    for kind in setup.registry.all("activity"):
        if kind.estimator is not None:
            theory = kind(**kind.estimator)
            if not theory.refusal(salt) and (found := _parameters(Library(()), theory, salt)):
                return theory, found
    return None


def _handed_over(setup: Setup, theory: Prediction, salt: Salt, found: Found) -> Found:
    """Turn a prediction's parameters into its target's. The source shows both."""
    target, values = setup.computing(theory), theory.predict(salt, found.parameters)
    record = PairRecord(salt=salt.name, theory=target.name, **values)
    source = replace(found.source, values={**found.source.values, **values})
    return found._replace(parameters=read_parameters(type(target), record), source=source)


def _under(
    setup: Setup, theory: Activity, salt: Salt, found: Found | None = None
) -> Pair | Missing:
    """Return what one theory makes of a salt, with these parameters or else its own."""
    if reason := theory.refusal(salt):
        return Missing(reason, refused=True)
    if not (found := found or _parameters(setup.library, theory, salt)):
        return Missing(f"{theory.name} has no parameters for {salt}", refused=False)
    found = found._replace(caveat=theory.caveat())
    if isinstance(theory, Prediction):
        found = _handed_over(setup, theory, salt, found)
        theory = setup.computing(theory)
    if not isinstance(theory, SaltTheory):
        return Pair(theory, found)
    curve = _curve(setup, theory, salt, found)
    return Missing(curve, refused=True) if isinstance(curve, str) else Pair(theory, found, curve)


def resolve(setup: Setup, salt: Salt) -> Pair | Missing:
    """Return what the model makes of a salt: by its own theory, the fallback, or an estimate."""
    theory, found = setup.pairs.get(salt.name, (setup.activity, None))
    own = _under(setup, theory, salt, found)
    if isinstance(own, Pair):
        if not (own.curve and setup.fallback and setup.fallback != theory):
            return own
        other = _under(setup, setup.fallback, salt)
        return replace(own, beyond=other) if isinstance(other, Pair) else own
    if setup.fallback and salt.name not in setup.pairs:
        if isinstance(other := _under(setup, setup.fallback, salt), Pair):
            return replace(other, fell_back=True)
        reason = f"{own.reason}, and the fallback does not help: {other.reason}"
        own = Missing(reason, own.refused and other.refused)
    if setup.model.missing_pairs == "estimate" and not own.refused:
        theory, found = _estimate(setup, salt) or (theory, None)
    return _under(setup, theory, salt, found) if found and not own.refused else own


def _ways(setup: Setup, theory: Activity, salt: Salt) -> list[str]:
    """Say how a theory has a salt: by itself, or with which sets."""
    registry = setup.registry
    if theory.refusal(salt):
        return []
    if _parameters(setup.library, theory, salt):
        return [theory.name]
    ways = []
    for name in registry.names("parameter_sets"):
        with suppress(Exception):
            if Library(registry.parameter_sets(name)).pair(theory, salt):
                ways.append(f"{theory.name} with the set {name}")
    return ways


def advice(setup: Setup, salt: Salt) -> str:
    """Name any lost record of a salt, the theories that have it, and the ways to supply it."""
    current, _ = setup.pairs.get(salt.name, (setup.activity, None))
    others = []
    for kind in setup.registry.all("activity"):
        with suppress(Exception):  # a fault in a theory that is not in use must not hide the advice
            others += [way for way in _ways(setup, kind(), salt) if way != current.name]
    offer = "fallback names a theory for all such pairs; " * (salt.name not in setup.pairs)
    if (estimate := _estimate(setup, salt)) and not current.refusal(salt):
        offer += f"missing_pairs: estimate takes a marked estimate from {estimate[0].name}; "
    lost = (
        f"{origin.name} {notice.text}: {notice.item}. "
        for origin in setup.library.sets
        for notice in origin.notices
        if notice.kind == "lost" and {ion.name for ion in salt}.issuperset(notice.species)
    )
    return (
        "".join(lost)
        + (f"Theories that have it: {', '.join(others)}. " if others else "No theory has it. ")
        + f"Give it a theory or parameters under pairs, as in {salt}: {{theory: ...}}, or list a "
        f"file under parameters; {offer}"
        "missing_pairs: zero leaves it with the long-range term alone"
    )
