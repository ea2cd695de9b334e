"""Headers that may be an element or an abbreviation: TH, CO, SM, Y."""

from molal.formats.sheets.fields import Field
from molal.formats.sheets.glossary import Term
from molal.formats.sheets.survey import Survey
from molal_schemas.elements import atomic_weights
from molal_schemas.species import Salt

UPSETS = 0.05  # of the total charge: a column that adds this much imbalance is in doubt
_MENDS = 0.02  # and one that removes this much is what it seems


def check_symbol(survey: Survey, field: Field) -> None:
    assert field.solute
    name, solute, own = field.header.core, field.solute, survey.has_own_unit(field)
    is_minor = survey.glossary.has("minor", solute.name)
    formula = getattr(solute, "formula", solute.name)
    spelt = name == formula or (name in atomic_weights() and not isinstance(solute, Salt))
    twin = survey.glossary.term(name.upper(), frozenset({"water"}))
    has_twin = bool(twin and twin.kind == "ignore")
    heads = {one.header.name.lower() for one in survey.fields}
    if (
        isinstance(solute, Salt)
        and survey.water
        and name.title() in atomic_weights()
        and not survey.keeps_case
    ):
        field.term, field.header = Term("ignore"), field.header._replace(term=None)  # HF: Hf
    elif not own and survey.filled(field) and not survey.numbers(field):
        field.pass_through("it holds text")
    elif not own and name.lower() == "y" and "x" in heads:
        field.pass_through("a coordinate, beside X")
    elif not own and survey.water and isinstance(solute, Salt):
        field.pass_through(f"not the salt {solute}, among the ions of a water")
    elif not (own or spelt or is_minor) and survey.keeps_case:
        field.pass_through(f"not {solute}, which this sheet would write {formula}")
    elif not survey.has_unit(field):
        if not is_minor and any(map(survey.has_unit, survey.solutes())):
            field.pass_through(f"not {solute}, since it has no unit")
    elif survey.water and not (own and (spelt or is_minor) and not has_twin):
        _weigh_symbol(survey, field, is_minor, own)


def _weigh_symbol(survey: Survey, field: Field, is_minor: bool, own: bool) -> None:
    """In a water, a name is an element if its size and the balance of charges say so."""
    sure = [one for one in survey.solutes() if not survey.is_symbol(one)]
    change = survey.imbalance([*sure, field]) - survey.imbalance(sure)
    counts = all(str(cell).strip().removesuffix(".0").isdigit() for cell in survey.numbers(field))
    is_rare = not (own or is_minor)
    if is_rare and (counts or not (survey.is_trace(field) or change < -_MENDS)):
        field.pass_through(f"not {field.solute}, by the size of its values")
    elif not (survey.is_trace(field) or field.is_assumed):
        most = UPSETS if is_minor else -_MENDS
        if is_rare or not change < most:
            text = f" is too large for a trace of {field.solute}; if it is that all the same"
            survey.doubt(field, f"{text}, give {field.option(field.solute)}")
