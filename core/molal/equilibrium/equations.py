"""The equations of one kind of problem, traced with their exact Jacobian.

Each species j that is no master obeys    ln a_j = ln K_j + Σ_b ν_jb ln a_b.
Each master b has one more equation. By default that is its balance, N_b = W Σ_j ν_jb m_j,
written as ln(its positive terms/its negative terms) = 0. A pH, an alkalinity or a gas takes the
place of one.
"""

from collections.abc import Sequence
from functools import cached_property
from math import log
from typing import Literal, NamedTuple

import numpy as np

from molal.kernel.graph import Graph, Repeated
from molal.model.network import Network
from molal.model.system import Resolved
from molal.theory import math
from molal.theory.math import Value
from molal_schemas.species import WATER_MOLAR_MASS


class Rule(NamedTuple):
    """What one equation holds to its target."""

    kind: Literal["amount", "activity", "pH", "water"]
    """`amount` is W Σ_j weights_j m_j, and `activity` is Σ_j weights_j ln a_j."""
    weights: tuple[float, ...] = ()
    """By species and, last, for water."""


class Equations:
    """x is the unknowns, then each rule's target, the part λ of the theory that counts, and T."""

    def __init__(self, model: Resolved, network: Network, rules: Sequence[Rule]) -> None:
        self._model, self._network, self._rules = model, network, rules
        self.masters = [network.species.index(one) for one in network.masters]
        balances = [(*network.nu[:, k].tolist(), 0.0) for k in range(len(self.masters) - 1)]
        self.plain = np.array(
            [
                1.0 * (x == ("amount", own))
                for x, own in zip(rules, [*balances, None, None], strict=True)
            ]
        )
        """1 for each rule that is its master's own balance, but for H+ and water."""

    def _rule(
        self,
        rule: Rule,
        target: Value,
        ln_a: Sequence[Value],
        m: Sequence[Value],
        ln_W: Value,
        pH: Value,
    ) -> Value:
        if rule.kind == "water":
            return ln_W
        if rule.kind == "pH":
            return log(10) * (target - pH)
        if rule.kind == "activity":
            return sum(weight * x for weight, x in zip(rule.weights, ln_a, strict=True)) - target
        terms = [*zip(rule.weights, [*m, 1 / WATER_MOLAR_MASS], strict=True)]
        up, down = (sum(sign * w * x for w, x in terms if sign * w > 0) for sign in (1, -1))
        W = math.exp(ln_W)
        return math.log((W * up + math.maximum(-target, 0)) / (W * down + math.maximum(target, 0)))

    def _function(self, graph: Graph, residuals: list[Value]) -> Repeated:
        return Repeated(graph.function([*residuals, *graph.jacobian(residuals, len(residuals))]))

    @cached_property
    def ideal(self) -> Repeated:
        """With γ = 1, the unknowns are only ln m of the masters, and ln W."""
        network, count = self._network, len(self._rules)
        graph = Graph(2 * count + 2)
        (*masters, ln_W), targets = graph.x[:count], graph.x[count:-2]
        ln_k = network.ln_k(self._model.water(graph.x[-1]))
        ln_m = [
            own + sum(n * x for n, x in zip(row, masters, strict=False) if n)
            for own, row in zip(ln_k, network.nu.tolist(), strict=True)
        ]
        m, pH = [*map(math.exp, ln_m)], -masters[-1] / log(10)
        rules = zip(self._rules, targets, strict=True)
        return self._function(graph, [self._rule(*one, [*ln_m, 0.0], m, ln_W, pH) for one in rules])

    @cached_property
    def real(self) -> Repeated:
        """The unknowns are ln m of every species, and ln W."""
        network, system = self._network, self._model.system(self._network.species)
        n, count = len(network.species), len(self._rules)
        graph = Graph(n + 1 + count + 2)
        ln_m, ln_W, targets, (part, T) = graph.x[:n], graph.x[n], graph.x[n + 1 : -2], graph.x[-2:]
        m, law = [*map(math.exp, ln_m)], system.activity.values
        has_pH = any(rule.kind == "pH" for rule in self._rules)
        shift = system.acidity.values["shift"] if has_pH else 0.0
        theory = [*(law[one] for one in network.species), law["ln_a_w"], shift]
        *ln_gamma, ln_a_w, shift = (part * y for y in system.graph.at(theory, [*m, T]))
        ln_a = [*(x + y for x, y in zip(ln_m, ln_gamma, strict=True)), ln_a_w]
        of_masters = [*(ln_a[k] for k in self.masters), ln_a_w]
        formations = zip(network.ln_k(self._model.water(T)), network.nu.tolist(), strict=True)
        residuals = [
            ln_a[j] - ln_k - sum(nu * x for nu, x in zip(row, of_masters, strict=True) if nu)
            for j, (ln_k, row) in enumerate(formations)
            if j not in self.masters
        ]
        pH = -(ln_m[self.masters[-1]] + shift) / log(10)
        residuals += [
            self._rule(*x, ln_a, m, ln_W, pH) for x in zip(self._rules, targets, strict=True)
        ]
        return self._function(graph, residuals)
