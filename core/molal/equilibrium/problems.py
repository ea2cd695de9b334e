"""From what is given of some rows to their species: a recipe, or an analysis."""

from dataclasses import dataclass
from functools import cached_property
from math import log
from typing import Any

import numpy as np

from molal.equilibrium.equations import Equations, Rule
from molal.equilibrium.newton import solve
from molal.errors import MolalError
from molal.model.gases import ln_fugacity
from molal.model.network import Network
from molal.model.system import Resolved
from molal.theory.math import Array
from molal.theory.water import Water
from molal_schemas.carbon import ALKALINITY, CARBON
from molal_schemas.parameters import Gas
from molal_schemas.reactions import WATER
from molal_schemas.species import WATER_MOLAR_MASS, Species

PH, FREE_CO2, PRESSURE = "pH", "free CO2", "the pressure of CO2"
_ABSENT = 1e-40  # mol/kg that stand for a total of zero, which has no logarithm

Given = dict[str, Array]
"""By PH, ALKALINITY, CARBON and FREE_CO2, a value for every row."""


@dataclass(eq=False)
class Reactor:
    """A network under a model, open to some gases, with any ion that balances an analysis."""

    model: Resolved
    network: Network
    gases: tuple[Gas, ...] = ()
    balance: Species | None = None

    def __post_init__(self) -> None:
        network = self.network
        self.carbon = network.master_of("HCO3-")
        self.slot = {one: k for k, one in enumerate(network.masters)}
        self.weights = np.vstack([network.nu, np.eye(len(network.columns))[-1]]).T
        """By master and for water, its moles in each species and in water."""
        self.opened = [self._opened(gas) for gas in self.gases]
        """For each gas, the slot of the master that it frees, and its moles of each master."""
        if len({slot for slot, _ in self.opened}) < len(self.opened):
            raise MolalError("two gases hold the same solute; give one", ("gases",))
        self._equations: dict[tuple[str, ...], tuple[Equations, Array]] = {}

    def _opened(self, gas: Gas) -> tuple[int, Array]:
        row = np.array(self.network.row(self.network.reduced({**gas.products, WATER: gas.water})))
        if len(slots := np.flatnonzero(row[:-2])) != 1:
            raise MolalError(f"{gas.name} does not dissolve as one solute", ("gases", gas.name))
        return int(slots[0]), row

    @cached_property
    def carbon_gas(self) -> int | None:
        """Which of the gases sets the carbon."""
        slot = self.slot[self.carbon] if self.carbon else None
        return next((k for k, (own, _) in enumerate(self.opened) if own == slot), None)

    def _of_gas(self, gas: Gas) -> Rule:
        return Rule(
            "activity", (*(gas.products.get(x.name, 0.0) for x in self.network.species), gas.water)
        )

    def _balanced(self) -> int:
        assert self.balance
        master = self.network.master_of(self.balance.name)
        freed = [slot for slot, _ in self.opened]
        if master is None or master == self.carbon or self.slot[master] in freed:
            raise MolalError(
                f"the analysis itself sets {self.balance}; balance with another ion", ("balance",)
            )
        return self.slot[master]

    def _problem(self, names: tuple[str, ...]) -> tuple[Equations, Array]:
        """Return the equations, and the matrix that turns molalities into conserved amounts."""
        network, weights = self.network, self.weights.copy()
        for slot, row in self.opened:  # what the gas brings with it is not conserved either
            weights[-2:] -= np.outer(row[-2:] / row[slot], weights[slot])
        rules = [Rule("amount", tuple(row)) for row in weights.tolist()]
        for gas, (slot, _) in zip(self.gases, self.opened, strict=True):
            rules[slot] = self._of_gas(gas)
        if names:
            rules[-1] = Rule("water")
            if self.balance:
                charges = (*(one.charge for one in network.species), 0.0)
                rules[self._balanced()] = Rule("amount", charges)
            for slot, name in self._slots(names):
                rules[slot] = self._rule(name)
        return Equations(self.model, network, rules), weights

    def _slots(self, names: tuple[str, ...]) -> list[tuple[int, str]]:
        slots = [len(self.slot) - 1, *([self.slot[self.carbon]] if self.carbon else [])]
        return [*zip(slots, names, strict=False)]

    def _rule(self, name: str) -> Rule:
        if name == PH:
            return Rule("pH")
        if name == PRESSURE:
            return self._of_gas(self.gases[self.carbon_gas or 0])
        if name == CARBON:
            assert self.carbon
            return Rule("amount", tuple(self.weights[self.slot[self.carbon]].tolist()))
        own = [float(one.name == "CO2") for one in self.network.species]
        return Rule("amount", (*(self.network.alkalinity if name == ALKALINITY else own), 0.0))

    def ln_activity(self, gas: Gas, p: Array, T: Array) -> Array:
        """Σ ν ln a of what a gas dissolves as."""
        found: Array = log(10) * Water(T).value(gas.log_k) + ln_fugacity(gas, p, T)
        return found

    def solve(self, m: Array, T: Array, pressures: Array, given: Given) -> Array:
        """Return the molalities and, last, the kg of water; NaN in a row that has no answer.

        With nothing given, m is a recipe. Else one value is given without carbon, or two with it.
        """
        if (names := tuple(given)) not in self._equations:
            self._equations[names] = self._problem(names)
        equations, weights = self._equations[names]
        targets = m @ weights[:, :-1].T + weights[:, -1] / WATER_MOLAR_MASS
        if names and self.carbon:
            targets[:, self.slot[self.carbon]] = given.get(CARBON, 0.0)
        absent = targets[:, :-2] == 0
        targets[:, :-2] += _ABSENT * absent
        guess = np.zeros_like(targets)
        guess[:, :-2], guess[:, -2] = np.log(targets[:, :-2]), -log(10) * given.get(PH, 7.0)
        freed: list[tuple[int, Any]] = [
            (slot, self.ln_activity(gas, pressures[:, k], T))
            for k, (gas, (slot, _)) in enumerate(zip(self.gases, self.opened, strict=True))
        ]
        if names and self.balance:
            freed.append((self._balanced(), 0.0))
        for slot, name in self._slots(names):
            if name != CARBON:
                own = given[name] if name != PRESSURE else freed[self.carbon_gas or 0][1]
                freed.append((slot, own))
        if CARBON in given and self.carbon_gas is not None:
            del freed[self.carbon_gas]
        for slot, target in freed:
            targets[:, slot] = target
            if slot < absent.shape[1]:
                absent[:, slot], guess[:, slot] = False, np.maximum(guess[:, slot], log(1e-3))
        found = solve(equations, self.network, guess, targets, T)
        if absent.any():
            found[:, :-1] *= absent @ (self.network.nu[:, :-2] != 0).T == 0
        return found

    def measure(self, name: str, m: Array) -> Array:
        """Return the alkalinity or the total carbon of some molalities."""
        found: Array = m @ self._rule(name).weights[:-1]
        return found

    def is_unstable(self, m: Array, T: Array) -> Array:
        """Tell where ∂μ_i/∂m_j is not positive definite for neutral changes.

        Below I = 0.5 mol/kg the ideal term outweighs any theory's.
        """
        z = np.array([one.charge for one in self.network.species])
        unstable = np.zeros(len(m), bool)
        rows = np.flatnonzero(m @ (z * z) > 1)
        if len(rows) and (slopes := self.model.system(self.network.species).curvature):
            root, n = np.sqrt(m[rows]), len(z)
            excess = slopes(np.column_stack([m[rows], T[rows]])).reshape(-1, n, n)
            charged = root * z / np.linalg.norm(root * z, axis=1)[:, None]
            whole = np.eye(n) + root[:, :, None] * np.nan_to_num(excess) * root[:, None, :]
            whole += 1e6 * charged[:, :, None] * charged[:, None, :]
            unstable[rows] = np.linalg.eigvalsh(whole)[:, 0] <= 0
        return unstable
