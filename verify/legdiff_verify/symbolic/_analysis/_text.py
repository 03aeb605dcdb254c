"""Expressions and domains as the text of a certificate, in the syntax that `check` reads."""

from flint import fmpq

from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    ZERO,
    Atom,
    Expr,
    Monomial,
    number,
    of,
    total,
    variable,
)
from legdiff_verify.symbolic._analysis._linear import Constraint
from legdiff_verify.symbolic._prover._text import number_text

_MAX_TERMS = 12
_NO_CONSTRAINTS = Domain()


def text(expr: Expr, domain: Domain = _NO_CONSTRAINTS, *, whole: bool = False) -> str:
    """Long polynomials and numbers are abridged, unless it is wanted `whole`."""
    return _Writer(domain, whole).expr(expr)


def constraint_text(row: Constraint, domain: Domain = _NO_CONSTRAINTS) -> str:
    """As in "x <= 2*y + 1"."""
    left = Expr({m: w for m, w in row.expr.terms.items() if w > 0 and any(a.names for a, _ in m)})
    op = ">" if row.strict else ">="
    if not left.terms:
        left = -(row.expr - row.expr.collect(lambda one: bool(one.names)).get((), ZERO))
        return f"{text(left, domain)} {op.replace('>', '<')} {text(row.expr + left, domain)}"
    return f"{text(left, domain)} {op} {text(left - row.expr, domain)}"


def case_text(part: Domain, whole: Domain = _NO_CONSTRAINTS) -> str:
    """What sets a part of a domain apart."""
    values = [f"{name} = {text(value, whole)}" for name, value in part.fixed[len(whole.fixed) :]]
    new = [constraint_text(row, part) for row in part.constraints if row not in whole.constraints]
    return "case " + (", ".join(values + new) or "of all values")


class _Writer:
    def __init__(self, domain: Domain, whole: bool) -> None:
        self.domain, self.whole = domain, whole

    def expr(self, expr: Expr) -> str:
        terms = sorted(expr.ordered(), key=lambda each: each[1] < 0)
        shown = terms if self.whole or len(terms) <= _MAX_TERMS else terms[:4]
        parts = [("- " if w < 0 else "+ ") + self._term(monomial, abs(w)) for monomial, w in shown]
        parts += [f"+ [{len(terms) - 4} more terms]"] if shown is not terms else []
        joined = " ".join(parts) or "+ 0"
        return joined[2:] if joined[0] == "+" else "-" + joined[2:]

    def _term(self, monomial: Monomial, weight: fmpq) -> str:
        powers: dict[str, Expr] = {}
        exponent = ZERO
        for one, times in monomial:
            base, power = self._base(one), number(times)
            if one.kind == "exp":
                inner = next((a for a in one.arg.atoms if a.kind == "log"), None)
                if (lone := one.arg.lone_atom) and lone.kind == "lgamma":
                    base = f"gamma({self.expr(lone.arg)})"
                elif inner and (parts := one.arg.linear_in(inner)):
                    base, power = self._size(inner.arg), parts[0] * power
                else:
                    exponent += one.arg * power
                    continue
            powers[base] = powers.get(base, ZERO) + power
        above, below = ([self._number(n)] if n != 1 else [] for n in (int(weight.p), int(weight.q)))
        for base, power in powers.items():
            is_below = power.rational is not None and power.rational < 0
            size = -power if is_below else power
            if size.rational == fmpq(1, 2):
                shown = f"sqrt{base}" if base.startswith("(") else f"sqrt({base})"
            else:
                shown = base if size == ONE else f"{base}^{self._factor(size)}"
            (below if is_below else above).append(shown)
        above += [f"exp({self.expr(exponent)})"] if exponent.terms else []
        divisor = "*".join(below) if len(below) < 2 else f"({'*'.join(below)})"
        return "*".join(above or ["1"]) + (f"/{divisor}" if below else "")

    def _number(self, value: int) -> str:
        return str(fmpq(value)) if self.whole else number_text(value)

    def _factor(self, expr: Expr) -> str:
        written = self.expr(expr)
        lone = expr.lone_atom
        return written if written.isalnum() or (lone and lone.kind != "exp") else f"({written})"

    def _size(self, expr: Expr) -> str:
        sign = self.domain.sign(expr, strict=False)
        return self._factor(expr * sign) if sign else f"abs({self.expr(expr)})"

    def _base(self, one: Atom) -> str:
        match one.kind:
            case "var" | "pi" | "exp":
                return one.tag or one.kind
            case "group":
                return self._factor(one.arg)
            case "abs":
                return self._size(one.arg)
            case "log":
                size = self._size(one.arg)
                return f"log{size}" if size.startswith("(") else f"log({size})"
            case "root":
                poly = total(weight * variable("x") ** n for n, weight in enumerate(one.args))
                return f"CRootOf({_Writer(_NO_CONSTRAINTS, self.whole).expr(poly)}, {one.tag})"
            case "lgamma":
                return f"log(gamma({self.expr(one.arg)}))"
            case "sum":
                series = self.domain.opened(one, of(one).names)
                body = _Writer(self.domain.inside(series), self.whole).expr(series.body)
                last = "oo" if series.last is None else self.expr(series.last)
                return f"Sum({body}, ({series.index}, {self.expr(series.first)}, {last}))"
        args = list(one.args)
        if one.kind == "P":
            args = [args[0], args[2], *([args[1]] if args[1].terms else [])]
        if one.kind == "zeta" and args[1] == ONE:
            args.pop()
        return f"{one.kind}({', '.join(map(self.expr, args))})"
