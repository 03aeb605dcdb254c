"""The inequality that the proof of Theorem 5.3 prints without a reason, for all r and N.

Write u = k - r, t_k for the term that the paper puts in place of B, and S for the sum of
sqrt(k + 1/2) t_k over the chosen k. The claim is that |g|^2 >= 4^r W S^2, where W is the sum of
l + 1/2 over l <= N/2. Half of the B(k, l, r) are 0, so it does not hold term by term. It holds
because l runs up to N, and not only to N/2.
"""

import sympy as sp

from legdiff_verify.claims._checks._exact import grid
from legdiff_verify.claims._checks._legendre import closed_form_of_b, expansion
from legdiff_verify.claims._checks._proof import Proof
from legdiff_verify.claims._checks._settle import settle
from legdiff_verify.claims._lower import _choices as choices
from legdiff_verify.claims._lower._symbols import AMPLITUDE, SIZE
from legdiff_verify.claims._model import Outcome, Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper.notation import HALF, B, N, c_tilde, i, k, k_i, l, m, r, s

_u, _L = sp.symbols("u L", integer=True)
_E, _O, _T, _N = sp.symbols("E O T N")
_Z = (_u + 2) * (_u + 3) - l * (l + 1)
_GAIN = sp.Rational(9, 8)
_W = sp.Sum(l + HALF, (l, 0, sp.floor(N / 2)))


def by_parities(statement: Statement) -> Outcome:
    """A lower bound on the squared L2 norm of f_1's derivative."""

    def argue(proof: Proof) -> str:
        proof.within(r >= 1, N >= 1, s > 0, c_tilde > 0, k_i >= N + r, k_i <= 3 * N + r)
        proof.uses(_summed_inequality, in_full=True)
        term = sp.sqrt(k_i + HALF) * _term(k_i)
        summed = sp.Sum((l + HALF) * sp.Sum(term, (i, 1, N)) ** 2, *_W.limits)
        proof.bounds(4**r * AMPLITUDE**2 * summed, SIZE["L2"] ** 2)
        return (
            "It holds for all r and N and every choice of indices, once the two parities of k are "
            "taken apart and l runs up to N. The worst choices for small r and N agree."
        )

    return settle(statement, argue, choices.suspects("L2", (1, 2, 3, 4)))


def by_factors(statement: Statement) -> Outcome:
    """A lower bound on one B(k, l, r) whose parity is right."""

    def argue(proof: Proof) -> str:
        proof.within(sp.Eq(k, l + r + 2 * m), r >= 1, l >= 0, 2 * l <= N, k >= N + r)
        proof.uses(_power_below_b, in_full=True)
        base = _u - N / 2 + 1
        proof.holds("z is large.", base**2 <= _Z, l >= 0, 2 * l <= N, _u >= N)
        proof.cite("positive powers are increasing", "So B is at least the paper's term.")
        proof.bounds(_term(k), B(k, l, r))
        return "It holds factor by factor in the closed form of B, for all r, N, k and l."

    cases = {r: (1, 2, 3), N: (1, 2, 4), k: range(8), l: range(4), m: range(3)}
    return settle(statement, argue, grid(statement, cases))


def _term(degree: sp.Expr) -> sp.Expr:
    return (degree - N / 2 - r + 1) ** (2 * r - 2) / (4 ** (r - 1) * sp.factorial(r - 1))


def _power_below_b(proof: Proof) -> None:
    """B(u + r, l, r) >= (z/4)^(r-1) / (r - 1)!, if u - l is even and not negative."""
    proof.uses(closed_form_of_b)
    factored, where = (m + 1) * (l + m + 3 * HALF), (l >= 0, m >= 0)
    proof.equal(
        f"Let z = {plain(_Z)}, and u = l + 2m.", _Z.subs(_u, l + 2 * m), 4 * factored, *where
    )
    least = factored ** (r - 1) / sp.factorial(r - 1)
    proof.holds("B is at least a power of z.", B(l + r + 2 * m, l, r) >= least, r >= 1, *where)


def _weight(last: sp.Expr) -> sp.Expr:
    return (last + 1) * (last + 2) / 4


def _summed_inequality(proof: Proof) -> None:
    """|g|^2 >= 4^r W S^2, where S is the inner sum, and W the sum of l + 1/2 over l <= N/2."""
    proof.uses(expansion)
    proof.cite(
        "Parseval's identity",
        "|g|^2 / 4^r is the sum of (l + 1/2) C(l)^2, where C(l) sums sqrt(k + 1/2) B(k, l, r) over "
        "the chosen k. Write u = k - r, and S = E + O, where E has the u of N's parity. The l <= N "
        "of that parity meet only those u, and the l <= N + 1 of the other parity meet the rest.",
    )
    _sum_in_steps_of_two(proof, "w(L), the sum of l + 1/2", _L + HALF, _weight(_L))
    proof.holds("W is small.", _W <= (N + 2) ** 2 / 8, N >= 1)
    _higher_orders(proof)
    _first_order(proof)


def _sum_in_steps_of_two(proof: Proof, name: str, term: sp.Expr, total: sp.Expr) -> None:
    why = f"{name} over l = L, L - 2, ..., has this closed form."
    proof.equal(why, total, term, _L >= 0, _L <= 1)
    proof.equal("It gains one term.", total - total.subs(_L, _L - 2), term, _L >= 2)
    proof.cite("induction", "On L, in steps of two.")


def _higher_orders(proof: Proof) -> None:
    proof.uses(_power_below_b, in_full=True)
    mean = _L * (_L + 3) / 2
    moment = (_L + HALF) * _L * (_L + 1)
    _sum_in_steps_of_two(proof, "The sum of (l + 1/2) l (l + 1)", moment, _weight(_L) * mean)
    proof.holds(
        "For r >= 2: z has a large mean, with the weights l + 1/2.",
        (_u + 2) * (_u + 3) - mean >= _GAIN * (_u - N / 2 + 1) ** 2,
        *(N >= 1, _u >= N, _u <= 3 * N, _L >= N, _L <= N + 1),
    )
    proof.cite(
        "Jensen's inequality", f"So the mean of B is at least {_GAIN} times the paper's term."
    )
    proof.cite(
        "the Cauchy-Schwarz inequality", "The mean of C^2 is at least the squared mean of C."
    )
    squares = _GAIN**2 * (_weight(_N) * _E**2 + _weight(_N + 1) * _O**2)
    enough = squares >= (_N + 2) ** 2 / 8 * (_E + _O) ** 2
    proof.holds("The two parities together give enough.", enough, _N >= 1)


def _first_order(proof: Proof) -> None:
    proof.equal(
        "Let r = 1. Then B and the paper's term are 1.", B(l + 1 + 2 * m, l, 1), 1, l >= 0, m >= 0
    )
    proof.cite(
        "positive powers are increasing",
        "Let T be the term of S with u = N, or 0 if it is not chosen. None of the N terms is "
        "smaller. The other terms of E also give C(N + 2) = E - T.",
    )
    squares = _weight(_N) * _E**2 + _weight(_N + 1) * _O**2 + (_N + 2 + HALF) * (_E - _T) ** 2
    terms = (_T >= 0, _O >= 0, _N * _T <= _E + _O, sp.Eq(_E, _T) | (_E >= 2 * _T))
    enough = squares >= (_N + 2) ** 2 / 8 * (_E + _O) ** 2
    proof.holds("That is enough from N = 2 on.", enough, _N >= 2, *terms)
    at_one = squares.subs(_N, 1) >= _W.subs(N, 1).doit() * (_E + _O) ** 2
    proof.holds("For N = 1, W is smaller.", at_one)
