"""The PITZER and SIT blocks."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from molal.formats.phreeqc.blocks import Block, Blocks
from molal.formats.phreeqc.entries import option_table
from molal.formats.phreeqc.lines import Line, Unusable
from molal.formats.phreeqc.losses import Losses
from molal.formats.phreeqc.names import Names
from molal_schemas.base import did_you_mean
from molal_schemas.formulas import Vocabulary, vocabulary
from molal_schemas.species import Salt, Species

_PAIR_KEYS = {"b0": "beta0", "b1": "beta1", "b2": "beta2", "c0": "c_phi", "epsilon": "epsilon"}
_THEORIES = {
    **dict.fromkeys(("b0", "b1", "b2", "c0", "alphas"), "pitzer"),
    **dict.fromkeys(("epsilon", "epsilon1"), "sit"),
}
# The signs of the species that each option takes, in rising order.
_SIGNS = {
    **dict.fromkeys(("b0", "b1", "b2", "c0", "alphas"), ("-+",)),
    "theta": ("--", "++"),
    "psi": ("--+", "-++"),
    "lambda": ("-0", "00", "0+"),
    "zeta": ("-0+",),
    "eta": ("--0", "0++"),
    "mu": ("000", "-00", "00+"),
    **dict.fromkeys(("epsilon", "epsilon1"), ("--", "-0", "-+", "00", "0+", "++")),
}
_MOST_NUMBERS = {"alphas": 2, "epsilon": 5, "epsilon1": 5}
_FLAGS = ("macinnes", "use_etheta", "redox")
_OPTIONS = {
    "PITZER": option_table("""
        b0 b1 b2 c0 theta lamda=lambda zeta psi macinnes macinnis=macinnes mac=macinnes redox
        pe=redox alphas mu eta etheta=use_etheta use_etheta lambda aphi
    """),
    "SIT": option_table("epsilon epsilon1"),
}


class _Given(NamedTuple):
    """A line's numbers, or why it has none."""

    line: Line
    values: list[float]
    fault: Unusable | None = None


def _values(option: str, line: Line, species: tuple[Species, ...]) -> list[float]:
    count = len(species)
    values = line.numbers(count, _MOST_NUMBERS.get(option, 6))
    if option == "epsilon1" and any(values):
        raise Unusable(line, "molal has no -epsilon1, an ε that changes with ionic strength")
    signs = "".join("-0+"[(one.charge > 0) + (one.charge >= 0)] for one in species)
    twice = option in ("theta", "psi", "eta") and len(set(species)) < count
    if signs not in _SIGNS[option] or twice:
        raise Unusable(line, f"-{option} does not take the species {' '.join(line.words[:count])}")
    return values


def _check_name(salt: Salt, known: Vocabulary, line: Line) -> None:
    try:
        clear = known.salt(salt.name) == salt
    except ValueError:
        clear = False
    if not clear:
        raise Unusable(line, f"the formula of the salt {salt} is ambiguous")


class Interactions:
    """Gathers the lines. As in PHREEQC, a later value for the same species replaces an earlier."""

    def __init__(
        self, blocks: Blocks, names: Names, defined: Callable[[str], bool], losses: Losses
    ) -> None:
        self._names, self._defined, self._losses = names, defined, losses
        self._given: dict[tuple[str, tuple[Species, ...]], _Given] = {}
        self._flags = {"use_etheta": True}
        self._doubts: list[dict[str, Any]] = []
        self.a_phi: list[float] | None = None
        for keyword, options in _OPTIONS.items():
            for block in blocks[keyword]:
                self._read(block, options)
        for (_, species), given in self._given.items():
            if given.fault:
                losses.warn(given.fault, map(str, species))

    def _read(self, block: Block, options: dict[str, str]) -> None:
        option, why = "", f"expected an option, such as -{next(iter(options))}, first"
        for line in block:
            started = line.option(options)
            if started == "":
                word = line.words[0][:30]
                why = f"unknown option {word} on line {line.number}{did_you_mean(word, options)}"
            option = option if started is None else started
            try:
                if started is not None:
                    self._start(started, line, why)
                elif option == "aphi":
                    self._set_a_phi(line)
                elif option in _SIGNS:
                    self._store(option, line)
                else:
                    raise Unusable(line, why)
            except Unusable as fault:
                self._losses.warn(fault, self._names.among(line.words[:4]))

    def _start(self, option: str, line: Line, unknown: str) -> None:
        rest = line.text.replace("=", " ").split()[1:]
        if option in _FLAGS:
            value = "".join(rest).lower() or "true"
            if value[0] not in "tf":
                raise Unusable(line, f"-{option} is true or false")
            self._flags[option] = value[0] == "t"
        elif rest and not option:
            raise Unusable(line, unknown)
        elif self._names.among(rest[:1]) or (option == "aphi" and line.numbers(1, 1, needed=False)):
            raise Unusable(line, f"the values of -{option} go on the lines below it")

    def _set_a_phi(self, line: Line) -> None:
        values = line.numbers(0, 6)
        if not 0 < values[0] < 10:
            raise Unusable(line, f"A_φ cannot be {values[0]:g} at 25 °C")
        self.a_phi = values

    def _species(self, word: str, line: Line) -> Species | None:
        """Return None for a species of the database's that no solution in molal can hold."""
        try:
            species = self._names.define(word)
            why = f"no solution in molal can hold {word:.30}"
        except ValueError as error:
            species, why = None, str(error)
        if not species and not self._defined(word):
            raise Unusable(line, why)
        return species

    def _store(self, option: str, line: Line) -> None:
        count = len(_SIGNS[option][0])
        if len(line.words) < count:
            raise Unusable(line, f"-{option} takes {count} species, and then numbers")
        found = [self._species(word, line) for word in line.words[:count]]
        species = tuple(sorted(filter(None, found), key=lambda one: (one.charge, one.name)))
        if len(species) < count:
            return  # the notice of the reaction that forms it tells the user
        try:
            self._given[option, species] = _Given(line, _values(option, line, species))
        except Unusable as fault:
            self._given[option, species] = _Given(line, [], fault)

    def _usable(self) -> Iterator[tuple[tuple[str, tuple[Species, ...]], list[float]]]:
        return ((key, given.values) for key, given in self._given.items() if not given.fault)

    def pairs(self) -> list[dict[str, Any]]:
        """Return the pairs. One that has lost a line is lost whole."""
        grouped: dict[tuple[str, Salt], dict[str, _Given]] = {}
        for (option, species), given in self._given.items():
            if option in _THEORIES and _is_salt(species):
                salt = Salt(species[1], species[0])
                grouped.setdefault((_THEORIES[option], salt), {})[option] = given
        known, records = vocabulary(self._names.new.values()), []
        for (theory, salt), lines in grouped.items():
            if any(given.fault for given in lines.values()):
                continue
            first = next(iter(lines.values())).line
            values = {_PAIR_KEYS[key]: lines[key].values for key in lines if key in _PAIR_KEYS}
            blank = {"beta0": 0, "beta1": 0} if theory == "pitzer" else {}
            try:
                if not values:
                    raise Unusable(first, f"the file has no coefficient of {salt} to go with this")
                _check_name(salt, known, first)
                alphas = self._alphas(salt, lines) if "alphas" in lines else {}
                records.append({"salt": salt.name, "theory": theory, **blank, **values, **alphas})
            except Unusable as fault:
                self._losses.warn(fault, map(str, salt))
        return records

    def _alphas(self, salt: Salt, lines: dict[str, _Given]) -> dict[str, float]:
        line, values, _ = lines["alphas"]
        alphas = dict(zip((1, 2), [*values, 0.0], strict=False))
        for i, alpha in alphas.items():
            if not (beta := lines.get(f"b{i}")) or not any(beta.values):
                continue
            if not alpha:
                # PHREEQC then counts β in φ but not in γ, which no Gibbs energy gives.
                raise Unusable(line, f"α{i} of {salt} is 0 or missing, and its B{i} is not")
            if beta.line.words[0] != line.words[0]:
                text = "has -ALPHAS that PHREEQC would ignore, for the order of their ions"
                self._doubts.append(
                    {"text": text, "item": line.place, "species": [*map(str, salt)]}
                )
        return {f"alpha{i}": alpha for i, alpha in alphas.items() if alpha}

    def mixing(self) -> list[dict[str, Any]]:
        records: dict[tuple[Species, ...], dict[str, Any]] = {}
        for (option, species), values in self._usable():
            if option in ("theta", "psi"):
                like = tuple(one for one in species if one.charge * species[1].charge > 0)
                fitted = "with-e-theta" if self._flags["use_etheta"] else "without-e-theta"
                convention = "either" if like[0].charge == like[1].charge else fitted
                blank = {"ions": [ion.name for ion in like], "psi": {}, "convention": convention}
                record = records.setdefault(like, blank)
                if option == "theta":
                    record["theta"] = values
                else:
                    (third,) = set(species) - set(like)
                    record["psi"][third.name] = values
        return list(records.values())

    def terms(self) -> list[dict[str, Any]]:
        return [
            {"term": option, "species": [one.name for one in species], "value": values}
            for (option, species), values in self._usable()
            if option in ("lambda", "zeta", "eta", "mu", "epsilon") and not _is_salt(species)
        ]

    def notices(self) -> Iterator[dict[str, Any]]:
        """Yield what the file asks for that the model decides."""
        KCl = ["Cl-", "K+"]
        has_KCl = any(
            option in ("b0", "b1", "c0") and [one.name for one in species] == KCl
            for option, species in self._given
        )
        if self._flags.get("macinnes", has_KCl):
            how = "" if "macinnes" in self._flags else " by default"
            text = f"has -MacInnes true{how}, but the model's single_ion_scale decides the scale"
            yield {"text": text, "kind": "macinnes"}
        if not self._flags["use_etheta"]:
            yield {
                "text": "has -use_etheta false, but the model's mixing decides whether Eθ is used"
            }
        yield from self._doubts


def _is_salt(species: tuple[Species, ...]) -> bool:
    return len(species) == 2 and species[0].charge < 0 < species[1].charge
