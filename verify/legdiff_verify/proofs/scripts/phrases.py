"""Pieces of formulas that several scripts share."""

K, J = "max(1, k)", "max(1, j)"
QUADRANT = "lambda k, j: k >= 0 and j >= 0"
WEIGHTS = f"{K}**mu_1*{J}**mu_2"


def inside(r_1: str = "r", r_2: str = "0", gamma: str = "gamma", n: str = "n") -> str:
    """The hyperbolic cross."""
    return f"k >= {r_1} and j >= {r_2} and k*{J}**({gamma}) <= {n}"


def outside(r_1: str = "r", r_2: str = "0") -> str:
    """The terms of the derivative that the cross omits."""
    return f"k >= {r_1} and j >= {r_2} and not ({inside(r_1, r_2)})"


def card(indices: str) -> str:
    return f"rows(1, 1, lambda k, j: {indices}, lambda k, j: 1)"


def class_norm(inverse_s: str = "1/s", f: str = "f") -> str:
    return f"rows({inverse_s}, {inverse_s}, {QUADRANT}, lambda k, j: {WEIGHTS}*abs({f}(k, j)))"


def noise_norm(inverse_p: str = "inverse_p", xi: str = "xi") -> str:
    return f"rows({inverse_p}, {inverse_p}, {QUADRANT}, lambda k, j: abs({xi}(k, j)))"


def series(m: object, indices: str, c: str, r_1: str = "r", r_2: str = "0") -> str:
    return f"series({m}, {r_1}, {r_2}, lambda k, j: {indices}, lambda k, j: {c})"


def problem(m: object, r_1: str = "r", r_2: str = "0") -> str:
    """The first arguments of `method`, `best` and `radius`."""
    return f"{m}, {r_1}, {r_2}, mu_1, mu_2, 1/s, inverse_p, delta"


def as_problem(m: object, r_1: str = "r", r_2: str = "0") -> dict[str, str]:
    """The same, for the names that the axioms give them."""
    names = ("m", "r1", "r2", "mu1", "mu2", "u", "v", "delta")
    return dict(zip(names, problem(m, r_1, r_2).split(", "), strict=True))
