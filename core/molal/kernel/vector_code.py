"""LLVM instructions for eight states at once, with exp and log written out, since LLVM has none."""

import math
import struct

LANES = 8
REAL, WHOLE, TRUTH = (f"<{LANES} x {kind}>" for kind in ("double", "i64", "i1"))

DECLARATIONS = "\n".join(
    f"declare {REAL} @llvm.{name}.v{LANES}f64({REAL})" for name in ("sqrt", "fabs")
)

_LN2_HIGH = 0.693147180369123816490  # its last 21 bits are zero, so k times it is exact
_LN2_LOW = 1.90821492927058770002e-10
_ROUNDER = 1.5 * 2**52  # adding this rounds to a whole number, which then sits in the low bits
_COMPARISONS = {"lt": "olt", "le": "ole", "eq": "oeq", "ne": "une"}
_SPREAD = f"<{LANES} x i32> zeroinitializer"

Operand = str | float


def literal(x: float) -> str:
    return f"0x{struct.pack('>d', x).hex()}"


def _text(x: Operand) -> str:
    return x if isinstance(x, str) else f"splat (double {literal(x)})"


class Code:
    """The body of one function. Each method adds instructions, and returns its result's name."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._truths: dict[str, str] = {}

    def emit(self, instruction: str) -> str:
        name = f"%v{len(self.lines)}"
        self.lines.append(f"{name} = {instruction}")
        return name

    def constant(self, place: int) -> str:
        """Read from the table `%constants`. A literal would cost an instruction for its address."""
        address = self.emit(f"getelementptr double, ptr %constants, i64 {place}")
        one = self.emit(f"load <1 x double>, ptr {address}, align 8")
        return self.emit(f"shufflevector <1 x double> {one}, <1 x double> poison, {_SPREAD}")

    def store(self, x: Operand, address: str) -> None:
        self.lines.append(f"store {REAL} {_text(x)}, ptr {address}, align 64")

    def _real(self, op: str, a: Operand, b: Operand, flags: str = "contract") -> str:
        return self.emit(f"{op} {flags} {REAL} {_text(a)}, {_text(b)}")

    def _whole(self, op: str, a: str, b: int) -> str:
        return self.emit(f"{op} {WHOLE} {a}, splat (i64 {b})")

    def _bits(self, x: str) -> str:
        return self.emit(f"bitcast {REAL} {x} to {WHOLE}")

    def _from_bits(self, x: str) -> str:
        return self.emit(f"bitcast {WHOLE} {x} to {REAL}")

    def _call(self, name: str, x: Operand) -> str:
        return self.emit(f"call {REAL} @llvm.{name}.v{LANES}f64({REAL} {_text(x)})")

    def _test(self, relation: str, a: Operand, b: Operand) -> str:
        return self._real("fcmp", a, b, relation)

    def _choose(self, truth: str, a: Operand, b: Operand) -> str:
        return self.emit(f"select {TRUTH} {truth}, {REAL} {_text(a)}, {REAL} {_text(b)}")

    def _number(self, truth: str) -> str:
        """Return a truth as 0 or 1. LLVM drops that if only the truth is used."""
        number = self._choose(truth, 1.0, 0.0)
        self._truths[number] = truth
        return number

    def _truth(self, x: Operand) -> str:
        return self._truths.get(str(x)) or self._test("une", x, 0.0)

    def _polynomial(self, x: str, coefficients: list[float]) -> Operand:
        """Σ c_k x^k by Estrin's scheme, whose chains are short."""
        terms: list[Operand] = [*coefficients]
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            odd = terms[-1:] if len(terms) % 2 else []
            terms = [*(self.add(low, self.mul(high, x)) for low, high in pairs), *odd]
            x = self.mul(x, x)
        return terms[0]

    def _power_of_two(self, rounded: str) -> str:
        """2^k, from k + _ROUNDER."""
        return self._from_bits(
            self._whole("shl", self._whole("add", self._bits(rounded), 1023), 52)
        )

    def _reduced(self, x: Operand) -> tuple[str, str]:
        """Return 2^(k−1) and e^r − 1, where x = k ln 2 + r. Below −707, e^x is taken as zero."""
        x = self._choose(self._test("olt", x, -708.4), -708.4, x)
        x = self._choose(self._test("ogt", x, 710.0), 710.0, x)
        rounded = self.add(self.mul(x, 1 / math.log(2)), _ROUNDER)
        k = self.sub(rounded, _ROUNDER)
        r = self.sub(self.sub(x, self.mul(k, _LN2_HIGH)), self.mul(k, _LN2_LOW))
        tail = self._polynomial(r, [1 / math.factorial(n) for n in range(2, 14)])
        return self._power_of_two(self.sub(rounded, 1.0)), self.add(
            r, self.mul(self.mul(r, r), tail)
        )

    def add(self, a: Operand, b: Operand) -> str:
        return self._real("fadd", a, b)

    def sub(self, a: Operand, b: Operand) -> str:
        return self._real("fsub", a, b)

    def mul(self, a: Operand, b: Operand) -> str:
        return self._real("fmul", a, b)

    def inv(self, x: Operand) -> str:
        return self._real("fdiv", 1.0, x)

    def exp(self, x: Operand) -> str:
        half, rest = self._reduced(x)
        return self.mul(half, self.add(self.add(rest, rest), 2.0))

    def expm1(self, x: Operand) -> str:
        half, rest = self._reduced(x)
        return self.mul(self.add(self.mul(half, rest), self.sub(half, 0.5)), 2.0)

    def log(self, x: Operand) -> str:
        """k ln 2 + 2 artanh[(f − 1)/(f + 1)], where x = 2^k f and f is within √2 times 1."""
        tiny = self._test("olt", x, 1e-300)
        bits = self._bits(self._choose(tiny, self.mul(x, 2.0**100), x))
        root_half = 0x3FE6A09E667F3BCD
        shifted = self._whole("add", bits, 0x3FF0000000000000 - root_half)
        f = self._from_bits(self._whole("add", self._whole("and", shifted, 2**52 - 1), root_half))
        biased = self._from_bits(self._whole("or", self._whole("lshr", shifted, 52), 0x433 << 52))
        k = self.sub(biased, self._choose(tiny, 2.0**52 + 1123, 2.0**52 + 1023))
        s = self._real("fdiv", self.sub(f, 1.0), self.add(f, 1.0))
        series = self._polynomial(self.mul(s, s), [2 / (2 * n + 1) for n in range(11)])
        value = self.add(
            self.mul(k, _LN2_HIGH), self.add(self.mul(s, series), self.mul(k, _LN2_LOW))
        )
        value = self._choose(self._test("oeq", x, 0.0), -math.inf, value)
        value = self._choose(self._test("oeq", x, math.inf), math.inf, value)
        return self._choose(self._test("ult", x, 0.0), math.nan, value)

    def log1p(self, x: Operand) -> str:
        u = self._real("fadd", x, 1.0, "")
        lost = self._real("fdiv", self._real("fsub", x, self._real("fsub", u, 1.0, ""), ""), u)
        return self.add(self.log(u), self._choose(self._test("ord", lost, 0.0), lost, 0.0))

    def apply(self, op: str, a: Operand, b: Operand = 0.0) -> str:
        """Add one step of a Program."""
        match op:
            case "add" | "sub" | "mul":
                return self._real(f"f{op}", a, b)
            case "neg":
                return self.emit(f"fneg {REAL} {_text(a)}")
            case "sqrt" | "fabs":
                return self._call(op, a)
            case "pow":
                return self.exp(self.mul(b, self.log(a)))
            case "fmin" | "fmax":
                first = self._choose(self._test("olt" if op == "fmin" else "ogt", a, b), a, b)
                return (
                    self._choose(self._test("uno", b, 0.0), a, first)
                    if isinstance(b, str)
                    else first
                )
            case "sign":
                return self._choose(
                    self._test("ogt", a, 0.0), 1.0, self._choose(self._test("olt", a, 0.0), -1.0, a)
                )
            case "lt" | "le" | "eq" | "ne":
                return self._number(self._test(_COMPARISONS[op], a, b))
            case "not":
                return self._number(self.emit(f"xor {TRUTH} {self._truth(a)}, splat (i1 true)"))
            case "and" | "or":
                return self._number(self.emit(f"{op} {TRUTH} {self._truth(a)}, {self._truth(b)}"))
            case "if_else_zero":
                return self._choose(self._truth(a), b, 0.0)
        return {
            "inv": self.inv,
            "exp": self.exp,
            "expm1": self.expm1,
            "log": self.log,
            "log1p": self.log1p,
        }[op](a)
