"""Closed forms of sums: rational, power, logarithmic, geometric and exponential terms."""

import math

from legdiff_verify.symbolic._analysis import _functions as fn
from legdiff_verify.symbolic._analysis._calculus import Sum, at, derivative, replaced
from legdiff_verify.symbolic._analysis._domain import Domain
from legdiff_verify.symbolic._analysis._expr import (
    ONE,
    ZERO,
    Atom,
    Expr,
    atom,
    cancelled,
    factored,
    number,
    term,
    total,
    variable,
)
from legdiff_verify.symbolic._analysis._goal import Goal, Prover
from legdiff_verify.symbolic._analysis._normal import simplified
from legdiff_verify.symbolic._analysis._series import alternation, converges
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError


def by_closed_forms(prover: Prover, goal: Goal, depth: int) -> Step | None:
    closed, facts = without_sums(prover, goal.domain, goal.expr)
    step = prover.prove(goal.about(closed), depth) if facts else None
    return step and goal.step(f"sum by {'; '.join(facts)}", [step])


def without_sums(prover: Prover, domain: Domain, expr: Expr) -> tuple[Expr, list[str]]:
    """With those sums closed that can be, and the facts used."""
    images, facts = {}, []
    for one in (one for one in expr.walk() if one.kind == "sum"):
        closer = _Closer(prover, domain)
        try:
            images[one] = closer.whole(domain.opened(one, expr.names))
            facts += closer.facts
        except StuckError:
            continue
    return replaced(expr, images), list(dict.fromkeys(facts))


def partial_fractions(value: Expr, name: str) -> tuple[Expr, list[tuple[Expr, int, Expr]]]:
    """A polynomial, and (c, m, r) for each term r/(x + c)^m. Where each r has a value, it holds."""
    x, poles = variable(name), []
    for factor, times in factored(value)[1]:
        if times < 0 and name in factor.names:
            if not (parts := factor.linear_in(x.atoms[0])):
                raise StuckError("a denominator does not split into linear factors")
            shift = parts[1] / parts[0]
            smooth = cancelled(value * factor ** int(-times)) * parts[0] ** int(times)
            for j in range(int(-times)):
                poles.append((shift, int(-times) - j, at(smooth, name, -shift) / math.factorial(j)))
                smooth = cancelled(derivative(smooth, name))
    rest = cancelled(value - total(r / (x + c) ** m for c, m, r in poles))
    if not _is_polynomial(rest, name):
        raise StuckError("it is not a rational function")
    return rest, [pole for pole in poles if pole[2].terms]


def _is_polynomial(value: Expr, name: str) -> bool:
    pairs = (pair for monomial in value.terms for pair in monomial if name in pair[0].names)
    return all(one.kind == "var" and power > 0 for one, power in pairs)


class _Closer:
    def __init__(self, prover: Prover, domain: Domain) -> None:
        self.prover, self.domain = prover, domain
        self.facts: list[str] = []

    def whole(self, series: Sum) -> Expr:
        """Raises `StuckError` if there is no closed form."""
        k, inner = series.index, self.domain.inside(series)
        body, facts = without_sums(self.prover, inner, series.body)
        self.facts += facts
        body, parts = simplified(body, inner), []
        for monomial, weight in body.collect(
            lambda one: k in one.names and not (one.kind in ("var", "group") and _is_plain(one, k))
        ).items():
            part = series.but(body=term(monomial) * weight)
            self._need(series.last is not None or converges(part, self.domain) is True)
            parts.append(self._part(part, term(monomial), weight))
        self._need(self.prover.has_values(self.domain, total(parts)))
        return total(parts)

    def _need(self, condition: bool) -> None:
        if not condition:
            raise StuckError("the sum has no closed form")

    def _part(self, series: Sum, kernel: Expr, weight: Expr) -> Expr:
        k, inner = series.index, self.domain.inside(series)
        if kernel == ONE:
            return self._rational(series)
        if (lone := kernel.lone_atom) and lone.kind == "log" and k not in weight.names:
            return self._logarithms(series, lone.arg) * weight
        next_term = at(kernel, k, variable(k) + 1)
        ratio = cancelled(simplified(next_term / kernel, inner))
        if k not in ratio.names and _is_polynomial(weight, k):
            return self._geometric(series, kernel, weight, ratio)
        if series.last is None and alternation(series) and ratio == -ONE:
            self.facts.append("taking the terms in pairs")
            even, odd = (series.at(series.first + 2 * variable(k) + i) for i in range(2))
            return self.whole(Sum(even + odd, k, ZERO, None))
        if kernel.has("lgamma"):
            return self._exponential(series)
        parts = (
            term(monomial) * rest
            for monomial, rest in series.body.collect(lambda one: k in one.names).items()
        )
        return total(self._powers(series.but(body=part)) for part in parts)

    def _rational(self, series: Sum) -> Expr:
        k, first, last = series.index, series.first, series.last
        poly, poles = partial_fractions(series.body, k)
        self._need(all(self.prover.has_values(self.domain, r) for _, _, r in poles))
        found, count, choices = ZERO, ZERO if last is None else last - first + 1, ONE
        for j in range(1, fn.MAX_SHIFT):  # Newton's forward differences
            choices = choices * (count - j + 1) / j
            found += at(poly, k, first) * choices
            if not (poly := cancelled(at(poly, k, variable(k) + 1) - poly)).terms:
                break
        self._need(not poly.terms)
        self.facts.append("partial fractions, with digamma and zeta" if poles else "differences")
        for c, m, r in poles:
            if last is not None and self.domain.holds(-last - c, strict=True):
                found += r * (-1) ** m * self._hurwitz(number(m), -last - c, -first - c)
            else:  # In a sum that converges, the simple poles' infinite parts cancel.
                found += r * self._hurwitz(number(m), first + c, last and last + c)
        return found

    def _hurwitz(self, s: Expr, start: Expr, stop: Expr | None) -> Expr:
        """The sum of x^-s for x = start, start + 1, ..., stop."""

        def tail(a: Expr) -> Expr:
            if s.integer and a.rational is not None and -fn.MAX_SHIFT < a.rational <= 0:
                return a**-s.integer + tail(a + 1)
            self._need(self.prover.shows(self.domain, [(a, ">")]))
            return -fn.digamma(a) if s == ONE else fn.zeta(s, a)

        return tail(start) - (ZERO if stop is None else tail(stop + 1))

    def _powers(self, series: Sum) -> Expr:
        """For a term that is a constant times (k + c)^-s."""
        k, inner = series.index, self.domain.inside(series)
        self._need(series.last is not None or converges(series, self.domain) is True)
        for one in series.body.walk():
            if one.kind in ("log", "abs") and (parts := one.arg.linear_in(atom("var", tag=k))):
                x = variable(k) + parts[1] / parts[0]
                s = cancelled(simplified(-derivative(series.body, k) / series.body * x, inner))
                weight = cancelled(simplified(series.body * fn.exp(s * fn.log(x)), inner))
                if k not in s.names and self.prover.shows(inner, [(x, ">")]):
                    self._need(self.prover.shows(self.domain, [(s, ">"), (s - 1, "!=")]))
                    self._need(k not in weight.names)
                    self.facts.append("the series of zeta")
                    ends = (end and at(x, k, end) for end in (series.first, series.last))
                    start, stop = ends
                    return weight * self._hurwitz(s, start or ZERO, stop)
        raise StuckError("the sum has no closed form")

    def _logarithms(self, series: Sum, argument: Expr) -> Expr:
        parts = argument.linear_in(atom("var", tag=series.index))
        if not parts or series.last is None or not self.domain.sign(parts[0]):
            raise StuckError("the sum has no closed form")
        start, stop = (end + parts[1] / parts[0] for end in (series.first, series.last + 1))
        self._need(self.prover.shows(self.domain, [(start, ">")]))
        self.facts.append("the recurrence of gamma")
        return fn.lgamma(stop) - fn.lgamma(start) + (stop - start) * fn.log(parts[0])

    def _geometric(self, series: Sum, kernel: Expr, poly: Expr, ratio: Expr) -> Expr:
        """A polynomial times a kernel with a constant ratio, by summation by parts."""
        k, weight, factor = series.index, ZERO, ONE
        self._need(self.prover.has_values(self.domain, ratio))
        self._need(self.prover.shows(self.domain, [(ratio - 1, "!=")]))
        while poly.terms:
            weight, factor = weight + poly * factor / (ratio - 1), factor * ratio / (1 - ratio)
            poly = at(poly, k, variable(k) + 1) - poly
        self.facts.append("the geometric series")
        steps = ZERO if series.last is None else series.last + 1 - series.first
        self._need(
            series.last is None
            or self.prover.has_values(self.domain, at(kernel, k, series.first + steps))
        )
        end = ZERO if series.last is None else at(kernel * weight, k, series.last + 1)
        return end - at(kernel * weight, k, series.first)

    def _exponential(self, series: Sum) -> Expr:
        """For terms c z^k / (a k + b)!, with a = 1 or 2."""
        k, inner = series.index, self.domain.inside(series)
        self._need(series.last is None)
        ratio = simplified(series.at(variable(k) + 1) / series.body, inner)
        for one in (one for one in series.body.walk() if one.kind == "lgamma"):
            for n in (one.arg - 1, one.arg, one.arg - 2):
                step, start = derivative(n, k).integer, at(n, k, series.first).integer
                if step not in (1, 2) or start is None or not 0 <= start <= fn.MAX_SHIFT:
                    continue
                z = cancelled(ratio * (n + 1) * (n + 2 if step == 2 else 1))
                if k in z.names or not (sign := self.domain.sign(z)):
                    continue
                x = z if step == 1 else fn.sqrt(z)
                if step == 1:
                    whole, sign = fn.exp(x), 1
                elif sign > 0:
                    whole = (fn.exp(x) + fn.exp(-x) * (-1) ** start) / 2
                else:
                    whole = fn.sin(x) if start % 2 else fn.cos(x)
                powers = range(start % step, start + 1, step)
                *before, own = (x**j * sign ** (j // 2) / math.factorial(j) for j in powers)
                self.facts.append("the series of exp")
                scale: Expr = series.at(series.first) / own
                return scale * (whole - total(before))
        raise StuckError("the sum has no closed form")


def _is_plain(one: Atom, name: str) -> bool:
    return one.kind == "var" or _is_polynomial(one.arg, name)
