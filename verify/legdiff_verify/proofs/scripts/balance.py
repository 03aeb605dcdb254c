"""The algebra that turns a size of the cross into an accuracy. Throughout, b = a + w."""

from legdiff_verify.proofs._logarithms import powers
from legdiff_verify.proofs._script import lemma
from legdiff_verify.proofs._tactics import Proof

SIZE, ACCURACY, L = "delta**(-1/b)", "delta**(a/b)", "ln(1/delta)"
_EXPONENTS = ("a > 0", "w > 0", "b == a + w", "delta > 0")
_LAWS = "b == a + w; b*(1/b) == 1"


@lemma(
    *(*_EXPONENTS, "T > 0", "S > 0", "n > 0", "c_1 > 0", "c_2 > 0"),
    f"c_1*{SIZE} <= n <= c_2*{SIZE}",
    f"T*n**(-a) + S*delta*n**w <= (T*c_1**(-a) + S*c_2**w)*{ACCURACY}",
)
def balance(p: Proof) -> None:
    """With n between c₁ and c₂ times δ^(−1/b), both terms are multiples of δ^(a/b)."""
    p.use("reciprocal", x="b")
    powers(p, f"T*n**(-a) <= T*c_1**(-a)*{ACCURACY}", (f"c_1*{SIZE} <= n", "a"))
    powers(p, f"S*delta*n**w <= S*c_2**w*{ACCURACY}", (f"n <= c_2*{SIZE}", "w"), equations=_LAWS)


@lemma(
    *(*_EXPONENTS, "T > 0", "S > 0", "Y > 0", "K >= 1", "Z > 0"),
    f"Y <= Z*{SIZE}",
    "T*(Y/K)**(-a) + S*delta*(Y/K)**w <= (T*K**a + S*Z**b)*Y**(-a)",
)
def smaller_cross(p: Proof) -> None:
    """A cross that is smaller by a constant factor K, so as to fit into N coefficients, has an
    error of the same order."""
    p.use("reciprocal", x="b")
    powers(p, "T*(Y/K)**(-a) <= T*K**a*Y**(-a)")
    hints = (f"Y <= Z*{SIZE}", "b"), ("K >= 1", "w")
    powers(p, "S*delta*(Y/K)**w <= S*Z**b*Y**(-a)", *hints, equations=_LAWS)


@lemma(
    *("b > 0", "c_1 > 0", "c_2 > 0", "x >= 2", f"{L} >= 1"),
    f"c_1*{SIZE} <= x <= c_2*{SIZE}*{L}",
    "lambda_1 == 1 + c_2 + 1/b",
    "lambda_2 == b*(1 + 2/c_1)",
    f"ln(x) <= lambda_1*{L} and {L} <= lambda_2*ln(x)",
)
def logarithms_agree(p: Proof) -> None:
    """From ln z ≤ z − 1, the logarithms of the size and of 1/δ are within the factors λ₁ and λ₂
    of each other."""
    p.use("ln_from_two")
    for x in ("c_1", "c_2", L):
        p.use("ln_tangent", x=x)
    p.use("ln_increasing", y=f"c_2*{SIZE}*{L}")
    p.use("ln_product", x=f"c_2*{SIZE}", y=L)
    p.use("ln_product", x="c_2", y=SIZE)
    p.have(f"c_2 <= c_2*{L}", "c_2 > 0", f"{L} >= 1")
    p.have(f"ln(x) <= lambda_1*{L}", "lambda_1 == 1 + c_2 + 1/b")
    p.use("ln_increasing", x=f"c_1*{SIZE}", y="x")
    p.use("ln_product", x="c_1", y=SIZE)
    divided = p.have(f"{L}/b <= (1 + 2/c_1)*ln(x)", "ln(x) >= 1/2")
    p.have(f"b*{L}/b <= b*(1 + 2/c_1)*ln(x)", divided, "b > 0")
    p.have(f"{L} <= lambda_2*ln(x)", p.use("reciprocal", x="b"), "lambda_2 == b*(1 + 2/c_1)")
