"""The MacInnes scale, on which Cl- has the γ± of KCl alone at the same ionic strength."""

from molal.errors import MolalError
from molal.kernel.traced import slope
from molal.model import stakes
from molal.model.ledger import Check, Detail, Ledger
from molal.model.mixing_rule import MixingRule
from molal.model.setup import Setup
from molal.theory.math import Value
from molal.theory.state import TRACE, State
from molal_schemas.species import Salt


def _check_missing(rule: MixingRule, salt: Salt, ledger: Ledger) -> None:
    """ln γ of Cl- rests on its pair with each cation, whether or not there is any Cl-."""
    cation, whole = salt.cation, stakes.size(salt)
    check = Check("missing", f"the MacInnes scale needs {salt}", "", (cation,))
    detail = Detail(lambda _: (), lambda: rule.refusal(salt))
    ledger.add(check._replace(above=TRACE, refuses=True, detail=detail))
    ledger.add(check._replace(stake=lambda s: whole * s.m[cation]))


def macinnes_shift(setup: Setup, state: State, ledger: Ledger) -> Value:
    """Return ln γ(Cl-) − ln γ±(KCl). Each ion gains it, times its charge."""
    KCl = setup.vocabulary.salt("KCl")
    Cl, I, water = KCl.anion, state.ionic_strength, state.water
    mixture, alone = (MixingRule(setup, [*dict.fromkeys(one)]) for one in ([*state.m, Cl], KCl))
    if KCl in alone.missing:
        raise MolalError(f"the MacInnes scale needs KCl: {alone.refusal(KCl)}")
    for salt in mixture.missing:
        if salt.anion == Cl:
            _check_missing(mixture, salt, ledger)
    _, source, stated, *_ = alone.pairs[KCl].found
    subject = "KCl, for the MacInnes scale"
    ledger.cite(source)
    ledger.add(*stakes.range_checks(subject, source.theory, stated, stakes.outside()))
    chloride = slope(
        lambda m: mixture.gibbs(State({**state.m, Cl: m}, water), Ledger()), state.m.get(Cl, 0.0)
    )
    return chloride - slope(lambda m: alone.gibbs(State.of_salt(KCl, m, water), Ledger()), I) / 2
