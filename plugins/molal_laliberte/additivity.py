"""Which records serve a salt: its own, or else three others, as MX = MY + NX − NY."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from molal.plugin import Lookup, Salt, vocabulary

Terms: TypeAlias = tuple[tuple[float, Any], ...]
"""Weights and coefficients, whose sum gives a salt's property per kg."""


class Bridge(NamedTuple):
    """MY, NX and NY."""

    with_cation: Salt
    with_anion: Salt
    common: Salt

    def __str__(self) -> str:
        return f"{self.with_cation} + {self.with_anion} − {self.common}"

    def terms(self, salt: Salt, lookup: Lookup) -> Terms:
        """The three salts, an equivalent of each for an equivalent of this one."""
        return tuple(
            (sign * equivalent_mass(one) / equivalent_mass(salt), lookup.pair(one))
            for sign, one in zip((1, 1, -1), self, strict=True)
        )


def equivalent_mass(salt: Salt) -> float:
    """kg/eq."""
    return salt.molar_mass / salt.equivalents


def bridged(salt: Salt, has: Callable[[Salt], object]) -> Bridge | None:
    """Return MY, NX and NY, with the first common salt NY for which there are data."""
    for bridge in _common_salts():
        with_cation, with_anion = Salt(salt.cation, bridge.anion), Salt(bridge.cation, salt.anion)
        if has(with_cation) and has(with_anion):
            return Bridge(with_cation, with_anion, bridge)
    return None


@cache
def _common_salts() -> list[Salt]:
    return [vocabulary().salt(name) for name in ("NaCl", "KCl", "NaNO3", "Na2SO4")]
