"""The four kinds of parameter. τ(i, j) is the energy of i in the cell about j, over RT."""

from typing import Any, Self

from pydantic import Field

from molal.plugin import Number, Parameters, TemperatureFunction

ALPHA = 0.2
"""The non-randomness of water with a salt, and of two salts."""


class WithWater(Parameters):
    """Of a salt, or of a molecule."""

    water_around: TemperatureFunction
    """τ(water, solute)."""
    around_water: TemperatureFunction
    """τ(solute, water)."""

    @classmethod
    def guess(cls, solute: Any) -> dict[str, float]:
        size = 0.1 if getattr(solute, "charge", None) == 0 else 4.0
        return {"water_around": 2 * size, "around_water": -size}


class Molecule(Parameters):
    alpha: Number = Field(ALPHA, gt=0, lt=1)
    """Its non-randomness with water and with salts. Two molecules take their mean."""

    @classmethod
    def guess(cls, _: Any) -> dict[str, float]:
        return {"alpha": ALPHA}


class Binary(Parameters):
    """Of two molecules, a molecule and a salt, or two salts with a common ion."""

    tau: TemperatureFunction
    """τ(first, second)."""
    back: TemperatureFunction | None = None
    """τ(second, first). If it is left out it is −τ, as the paper has it for two salts."""

    def reversed(self) -> Self:
        back = tuple(-term for term in self.tau) if self.back is None else self.back
        return self.model_copy(update={"tau": back, "back": self.tau})
