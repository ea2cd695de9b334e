"""The conductance of an activity theory that has none of its own.

It is Onsager's law, with the screening length that the theory's ln γ implies. That is the step by
which Tucker 1967 gets his (eqs. 48 and 50): ln γ = −|z₊z₋| ℓ κ/2.
"""

from functools import cache
from typing import Any

from molal.model.mixing_rule import MixingRule
from molal.model.setup import Setup
from molal.theory.lookup import Range
from molal.theory.math import Value
from molal.theory.providers import Conductance
from molal.theory.state import State
from molal.theory.transport import onsager_conductivity
from molal_schemas.species import Salt

_STEP = 1e-5


def conductance_of(setup: Setup) -> Conductance:
    """Return that provider for a model's activity theory."""
    rule_of = cache(lambda salt: MixingRule(setup, salt))

    class Screened(Conductance):
        name = setup.activity.name
        citation = f"molal's extension: Onsager's law with the ln γ of {setup.activity.citation}"
        range = Range(0.05)
        strength_by_charge = {2: 0.03, 3: 0.01, 4: 0.001}

        def conductivity(self, state: State, lookup: Any) -> float:
            def kappa(salt: Salt, _: float) -> Value:
                rule, m, water = rule_of(salt), state.ionic_strength / salt.strength, state.water
                if salt in rule.missing:
                    return rule.missing[salt].reason
                up = rule.gibbs(State.of_salt(salt, m * (1 + _STEP), water), lookup.ledger)
                down = rule.gibbs(State.of_salt(salt, m * (1 - _STEP), water), setup.new_ledger())
                if (ln_gamma := (up - down) / (2 * _STEP * m * salt.nu)) > 0:
                    return f"γ of {salt} is above one, which leaves it no screening length"
                return -2 * ln_gamma / (salt.charge_product * water.bjerrum_length)

            return onsager_conductivity(state, lookup, kappa)

    return Screened()
