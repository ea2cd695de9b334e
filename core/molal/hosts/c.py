"""A kernel as one C99 file and its header."""

import re
import unicodedata
from importlib import resources
from string import Template

from molal.errors import MolalError
from molal.kernel.program import Program, program_of
from molal.model.compiled import Flag, Kernel, Status, functions_of

_FORMS = {
    "add": "{} + {}",
    "sub": "{} - {}",
    "mul": "{} * {}",
    "neg": "-{}",
    "inv": "1 / {}",
    "lt": "{} < {}",
    "le": "{} <= {}",
    "eq": "{} == {}",
    "ne": "{} != {}",
    "not": "{} == 0",
    "and": "{} != 0 && {} != 0",
    "or": "{} != 0 || {} != 0",
    "if_else_zero": "{} != 0 ? {} : 0",
    "sign": "({0} > 0) - ({0} < 0)",
}
_GREEK = {"θ": "theta", "ψ": "psi", "φ": "phi", "γ": "gamma", "λ": "lambda", "°": "deg", "ø": "o"}


def template(name: str) -> Template:
    return Template(resources.files(__package__).joinpath("templates", name).read_text("utf-8"))


def check_name(name: str) -> str:
    """Refuse a name that cannot start C's identifiers."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise MolalError(
            f"the name {name[:60]!r} must be a letter and then letters, digits or _, as C needs"
        )
    return name


def comment(text: str) -> str:
    """Make any text safe inside a C comment."""
    plain = unicodedata.normalize("NFKD", text.translate(str.maketrans(_GREEK)))
    printable = re.sub(r"[^ -~]", "", " ".join(plain.split()))
    return re.sub(r"[*\\?]", "_", printable)


def _literal(value: float) -> str:
    return f"({value!r})".replace("inf", "INFINITY").replace("nan", "NAN")


def _function(name: str, program: Program) -> str:
    names, lines = [], []
    for index, (op, arguments, value) in enumerate(program.steps):
        if op == "const":
            names.append(_literal(value))
        elif op == "input":
            names.append(f"m[{value}]" if value < program.inputs - 1 else "T")
        else:
            given = [names[one] for one in arguments]
            text = _FORMS[op].format(*given) if op in _FORMS else f"{op}({', '.join(given)})"
            lines.append(f"    const double v{index} = {text};")
            names.append(f"v{index}")
    lines += [f"    y[{k}] = {names[index]};" for k, index in enumerate(program.outputs)]
    return "\n".join(
        [f"static void {name}(const double *m, double T, double *y)", "{", *lines, "}"]
    )


def c_code(kernel: Kernel, name: str) -> tuple[str, str]:
    """Return the source and the header, whose identifiers all start with the name."""
    functions, upper = functions_of(kernel), check_name(name).upper()
    notes = [*(f"Warning: {text}" for text in kernel.warnings), *map(str, kernel.sources)]
    codes = [f"{upper}_{one.name} = {one.value}" for one in Status]
    codes += [f"{upper}_FLAG_{one.name} = {one.value}" for one in Flag]
    fields = {
        "name": name,
        "NAME": upper,
        "count": len(kernel.species),
        "species": ", ".join(f'"{one}"' for one in kernel.species),
        "codes": ",\n    ".join(codes),
        "notes": "\n".join(f" * {comment(text)}" for text in notes),
        "values": _function("values", program_of(functions.values())),
        "derivatives": _function("slopes", program_of(functions.derivatives())),
    }
    return template("kernel.c").substitute(fields), template("kernel.h").substitute(fields)
