"""How large the derivatives of Legendre polynomials are, in C and in L2."""

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof


def _scaled(r: str) -> str:
    return f"2**({r})*factorial({r})*peak(k, {r})"


@lemma(
    "integer(k)",
    "integer(r)",
    "0 <= r <= k",
    f"{_scaled('r + 1')} == (k - r)*(k + r + 1)*{_scaled('r')}",
)
def peak_step(p: Proof) -> None:
    p.have(
        f"{_scaled('r + 1')} == (k - r)*(k + r + 1)*{_scaled('r')}",
        p.use("factorial_step"),
        p.use("logarithm", x=2),
        p.use("legendre_equation"),
    )


@lemma("integer(k)", "k >= 0", f"{_scaled('0')} == (k + 1/2)**(1/2)")
def peak_start(p: Proof) -> None:
    p.use("factorial")
    p.use("legendre_norms")
    p.have(f"{_scaled('0')} == (k + 1/2)**(1/2)", "factorial(0) == 1")


def _above(r: str) -> str:
    return f"{_scaled(r)} >= y**(2*({r}) + 1/2)"


@lemma(
    "integer(k)",
    "integer(r)",
    "r >= 0",
    "0 < y <= k - r + 1",
    "y <= k + 1/2",
    "k >= r",
    f"peak(k, r) > 0 and {_above('r')}",
)
def peak_below(p: Proof) -> None:
    """By induction on r, 2ʳ r! φₖ⁽ʳ⁾(1) ≥ (k − r + 1)^(2r + 1/2) for 1 ≤ r ≤ k."""
    p.use("peak_start")
    powers(p, "y**(1/2) <= (k + 1/2)**(1/2)", "y <= k + 1/2")
    p.use("logarithm", x="y")
    with p.using("induction", P=f"lambda i: implies(i <= r, {_above('i')})"):
        before = p.at(f"implies(i <= r, {_above('i')})")
        factor = p.have("(k - i)*(k + i + 1) >= y**2", "k - i >= y**1", "k + i + 1 >= y**1")
        p.have(f"(k - i)*(k + i + 1)*{_scaled('i')} >= y**(2*i + 5/2)", before, factor)
        p.use("peak_step", r="i")
    p.have("factorial(r)*peak(k, r) > 0", _above("r"))
    p.have("peak(k, r) > 0", "factorial(r) > 0")


def _below(r: str) -> str:
    return f"{_scaled(r)} <= (k + 1/2)**(1/2)*(k + {r})*k**(2*({r}) - 1)"


@lemma(
    "integer(k)",
    "integer(r)",
    "0 <= r <= k",
    "k >= 1",
    "peak(k, r) <= 6**(1/2)/2**r/factorial(r)*max(1, k)**(2*r + 1/2)",
)
def peak_above(p: Proof) -> None:
    """By induction on r, ‖φₖ⁽ʳ⁾‖ ≤ √6 k^(2r + 1/2) / (2ʳ r!) in C."""
    k_is = p.use("logarithm", x="k")
    p.have(_below("0"), p.use("peak_start"), k_is)
    rest = "(k + 1/2)**(1/2)*k**(2*i - 1)"
    with p.using("induction", P=f"lambda i: implies(i <= k, {_below('i')})"):
        before, factor = p.at(f"implies(i <= k, {_below('i')})"), "(k - i)*(k + i + 1)"
        sign = p.have(f"{factor} >= 0", "k - i >= 0", "k + i + 1 >= 0")
        p.have(f"{factor}*{_scaled('i')} <= {factor}*(k + i)*{rest}", before, sign)
        p.have(f"{factor}*(k + i)*{rest} <= k**2*(k + i + 1)*{rest}", k_is)
        p.use("peak_step", r="i")
    p.use("peak_below", y=1)
    powers(
        p,
        "peak(k, r) <= 6**(1/2)/2**r/factorial(r)*max(1, k)**(2*r + 1/2)",
        _below("r"),
        "k + r <= 2*k",
        "k + 1/2 <= 3*k/2",
        ("k <= max(1, k)", "2*r + 1/2"),
    )


_L2 = "2*6**(1/2)*r**(1/2)/2**r/factorial(r)*max(1, k)**(2*r - 1/2)"


@lemma("integer(k)", "integer(r)", "1 <= r <= k", f"l2(k, r) <= {_L2}")
def l2_above(p: Proof) -> None:
    """Integration by parts then gives ‖φₖ⁽ʳ⁾‖ ≤ 2 √(6r) k^(2r − 1/2) / (2ʳ r!) in L2."""
    for order in ("r", "r - 1"):
        p.use("peak_below", r=order, y=1)
        p.use("peak_above", r=order)
    p.use("factorial_step", r="r - 1")
    p.use("legendre_by_parts", r="r - 1")
    powers(
        p,
        f"2*peak(k, r - 1)*peak(k, r) <= {_L2}*{_L2}",
        "peak(k, r) <= 6**(1/2)/2**r/factorial(r)*max(1, k)**(2*r + 1/2)",
        "peak(k, r - 1) <= 6**(1/2)/2**(r - 1)/factorial(r - 1)*max(1, k)**(2*r - 3/2)",
        "factorial(r) == r*factorial(r - 1)",
    )
    p.use("by_squares", x="l2(k, r)", y=_L2)


@lemma("integer(j)", "j >= 0", "peak(j, 0) <= (3/2)**(1/2)*max(1, j)**(1/2)")
def undifferentiated_peak(p: Proof) -> None:
    p.use("legendre_norms", k="j")
    powers(p, "(j + 1/2)**(1/2) <= (3/2)**(1/2)*max(1, j)**(1/2)", "j + 1/2 <= 3*max(1, j)/2")
