"""The scales of single ions, and so of pH. Each ion's ln γ gains a shift, times its charge."""

from molal.errors import MolalError
from molal.kernel.traced import slope
from molal.model import stakes
from molal.model.finder import Finder
from molal.model.ledger import Check, Detail, Ledger
from molal.model.mixing_rule import MixingRule
from molal.model.setup import Setup
from molal.theory import math
from molal.theory.math import Value
from molal.theory.providers import IonTheory
from molal.theory.state import TRACE, State
from molal_schemas.species import Salt


def _check_missing(rule: MixingRule, salt: Salt, ledger: Ledger, scale: str) -> None:
    """ln γ of Cl- rests on its pair with each cation, whether or not there is any Cl-."""
    cation, whole = salt.cation, stakes.size(salt)
    check = Check("missing", f"the {scale} scale needs {salt}", "", (cation,))
    detail = Detail(lambda _: (), lambda: rule.refusal(salt))
    ledger.add(check._replace(above=TRACE, refuses=True, detail=detail))
    ledger.add(check._replace(stake=lambda s: whole * s.m[cation]))


def _chloride(setup: Setup, state: State, ledger: Ledger, scale: str) -> Value:
    """ln γ of Cl-, which is the trace value if there is none."""
    Cl, theory = setup.vocabulary.by_name["Cl-"], setup.activity
    if isinstance(theory, IonTheory):
        return theory.ln_gamma(Cl, state, Finder(setup, ledger, theory, state.m))
    rule = MixingRule(setup, [*dict.fromkeys([*state.m, Cl])])
    for salt in (one for one in rule.missing if one.anion == Cl):
        _check_missing(rule, salt, ledger, scale)
    return slope(
        lambda m: rule.gibbs(State({**state.m, Cl: m}, state.water), Ledger()), state.m.get(Cl, 0.0)
    )


def macinnes_shift(setup: Setup, state: State, ledger: Ledger) -> Value:
    """ln γ(Cl-) − ln γ±(KCl alone at this I). A database's own laws are left as they are."""
    if isinstance(setup.activity, IonTheory):
        return 0.0
    alone = MixingRule(setup, KCl := setup.vocabulary.salt("KCl"))
    if KCl in alone.missing:
        raise MolalError(
            f"the MacInnes scale needs KCl, unlike pH_scale: nbs. {alone.refusal(KCl)}"
        )
    _, source, stated, *_ = alone.pairs[KCl].found
    subject = "KCl, for the MacInnes scale"
    ledger.cite(source)
    ledger.add(*stakes.range_checks(subject, source.theory, stated, stakes.outside()))

    def g(m: Value) -> Value:
        return alone.gibbs(State.of_salt(KCl, m, state.water), Ledger())

    return _chloride(setup, state, ledger, "MacInnes") - slope(g, state.ionic_strength) / 2


def acidity_shift(setup: Setup, state: State, ln_gamma: Value, ledger: Ledger) -> Value:
    """What ln m of H+ gains to become −pH ln 10, on the model's scale. ln_gamma is that of H+."""
    scale, m = setup.model.pH_scale, {one.name: x for one, x in state.m.items()}
    if scale == "macinnes":
        return ln_gamma + macinnes_shift(setup, state, ledger)
    if scale == "nbs":  # Bates and Guggenheim's convention
        root = math.sqrt(state.ionic_strength)
        chloride = -3 * state.water.a_phi * root / (1 + 1.5 * root)
        return ln_gamma + _chloride(setup, state, ledger, "NBS") - chloride
    bound = m.get("HSO4-", 0.0) / m["H+"] if scale == "total" else 0.0
    return math.log((1 + bound) / state.solution_mass)
