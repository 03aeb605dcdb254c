"""Random statements that are barely true or barely false, with the points where they are tightest.

Each kind is a function of `pick`, which chooses from a list.
"""

import re
from contextlib import suppress

from analysis_oracle import SIGNS, Case, brute, is_inside, mp

NUDGES = ["1", "1", "(1+1/10^9)", "(1-1/10^9)"]


def expression(pick, names, size):
    if size <= 0:
        name = pick(names)
        return pick(
            [
                name,
                name,
                name,
                f"({name}+{pick([1, 2, -1])})",
                f"({name}/2)",
                f"(2*{name})",
                "2",
                "pi",
            ]
        )
    a, b = expression(pick, names, size - 1), expression(pick, names, size - 2)
    function = pick(["exp", "log", "sin", "cos", "sqrt", "atan", "abs", "exp", "log"])
    rare = [
        f"gamma({b})",
        f"floor({b})",
        f"max({a},{b})",
        f"power[{a} ^ {b}]",
        f"zeta(1+{names[0]})",
    ]
    usual = [f"({a}{op}{b})" for op in "+-*"] + [f"({a}*inverse({b}))", f"exp(-{b})", f"({a})^2"]
    return pick(
        [f"{function}({a})"] * 4 + usual + [f"power[{a} ^ {pick(['1/3', '-3/2'])}]", pick(rare)]
    )


def rational(x, digits=13):
    mantissa, exponent = mp.frexp(x)
    return f"({int(mantissa * 10**digits)}/10^{digits}*2^({max(-500, min(500, exponent))}))"


def line(pick, name="x"):
    """A range, and points on it that crowd towards its ends."""
    low = pick(["0", "0", "1", "1/2", "-1", "sqrt(2)", "-3"])
    high = pick([None, None, "2", "pi/2", "pi", "5"])
    where = f"{name} real, {name}{pick(['>', '>='])}{low}" + (
        f", {name}{pick(['<', '<='])}{high}" if high else ""
    )
    a, shares = (
        brute(low),
        [mp.mpf(i) / 12 for i in range(13)] + [mp.mpf(10) ** -12, mp.mpf(10) ** -3],
    )
    if high:
        return where, sorted(a + (brute(high) - a) * t for t in (*shares, 1 - shares[-2]))
    return where, sorted([a + 6 * t for t in shares] + [mp.mpf(10) ** n for n in (1, 2, 4, 12)])


def fitted(pick, text, where, points, refine=None):
    """The expression against its greatest value at the points, missed by a hair or by a tenth."""
    sign, found = pick([1, -1]), []

    def height(point):
        with suppress(OverflowError, TypeError), mp.workdps(40):
            if is_inside(where, point):
                return sign * brute(text, {name: mp.mpf(x) for name, x in point.items()})
        return -mp.inf

    found = [height(point) for point in points]
    best = found.index(max(found))
    if refine and 0 < best < len(points) - 1:
        a, b = points[best - 1][refine], points[best + 1][refine]
        for _ in range(9):  # Parabolas would be quicker, but the function may have a corner.
            grid = [a + (b - a) * i / 6 for i in range(7)]
            i = max(range(1, 6), key=lambda i: height({refine: grid[i]}))
            a, b = grid[i - 1], grid[i + 1]
        points = [*points, {refine: (a + b) / 2}]
        found.append(height(points[-1]))
    top = max(found) if mp.isfinite(max(found)) else mp.one
    bound = top + (abs(top) + mp.mpf(10) ** -9) * pick([-1e-9, -1e-9, 1e-9, 0.1])
    return Case(
        text, pick(["<=", "<"] if sign > 0 else [">=", ">"]), rational(sign * bound), where, points
    )


def one_part_in_a_billion(pick):
    where, xs = line(pick)
    return fitted(
        pick, expression(pick, ["x"], pick([1, 2, 2, 3])), where, [{"x": x} for x in xs], "x"
    )


def several_variables(pick):
    (first, xs), (second, ys) = line(pick), line(pick, "y")
    if pick([True, False]):
        second, ys = f"y>={pick([0, 1, 2])}", [0, 1, 2, 3, 7, 50]
    points = [
        {"x": x, "y": y} for x in xs[::4] + xs[-1:] for y in ys[:: 1 + len(ys) // 5] + ys[-1:]
    ]
    where = f"{first}, {second}" + pick(["", "", ", x<=y", ", x*y<=3", ", x!=1"])
    text = f"({expression(pick, ['x'], 1)}{pick('+-*')}{expression(pick, ['y', 'y', 'x'], 1)})"
    return fitted(pick, text, where, points)


def at_an_end(pick):
    where, xs = line(pick)
    end, text = pick(re.findall("[<>]=?([^,]+)", where)), expression(pick, ["x"], pick([1, 2]))
    value = re.sub(r"\bx\b", f"({end})", text)
    return Case(text, pick(["<", "<=", ">", ">=", "!="]), value, where, [{"x": x} for x in xs])


def at_an_irrational_point(pick):
    a = pick(["sqrt(2)", "pi/3", "log(3)", "exp(-1)", "2^(1/3)", "(1+sqrt(5))/2", "1", "3/7"])
    curve, slope = pick(
        [
            ("exp({})", "exp({})"),
            ("(-log({}))", "(-1/({}))"),
            ("({})^4", "4*({})^3"),
            ("(-sin({}))", "(-cos({}))"),
            ("(({0})*log({0}))", "(1+log({}))"),
            ("(-sqrt({}))", "(-1/(2*sqrt({})))"),
            ("(-atan({}))", "(-1/(1+({})^2))"),
        ]
    )
    tangent = f"{curve.format(a)}+{slope.format(a)}*{pick(NUDGES)}*(x-({a}))"
    points = [{"x": f"{a}+({d})"} for d in ("0", "1/10^10", "-1/10^10", "1", "3", "7", "-1/4")]
    where = pick(
        ["x real, x>0", "x real, x>0, x<=3", f"x real, x>{a}, x<3", f"x real, x>0, x<3, x!={a}"]
    )
    return Case(curve.format("x"), pick([">", ">="]), tangent, where, points)


def far_out(pick):
    scale = [
        "log(log(x))",
        "log(x)",
        "log(x)^3",
        "x^(1/50)",
        "sqrt(x)",
        "x",
        "(x*log(x))",
        "x^7",
        "exp(x/10^6)",
        "gamma(x)",
    ]
    a, b = pick(scale), pick([*scale, "(2+sin(x))", "1", "(x+cos(x))"])
    where = pick(["x real, x>=3", "x>=3"])
    points = [{"x": f"{k}*10^{n}"} for n in (0, 1, 3, 6, 9, 15, 30, 39) for k in (3, 4)]
    return Case(
        a, pick(["<=", ">"]), f"{pick(['1', '10^9', '1/10^9', '(1+1/10^9)'])}*{b}", where, points
    )


def without_a_value(pick):
    a = pick(["1", "1/3", "sqrt(2)", "pi/2", "log(2)", "10^6", "-1/10^9", "0"])
    u = pick(
        [
            f"(x-({a}))",
            f"(x-({a}))^2",
            f"(exp(x)-exp({a}))",
            f"((x-({a}))^2-1/10^18)",
            f"sin(x-({a}))",
        ]
    )
    hole = pick(
        [
            f"inverse({u})",
            f"log({u})",
            f"sqrt({u})",
            f"power[{u} ^ 1/3]",
            f"power[{u} ^ x]",
            f"gamma({u})",
            f"zeta(1+{u})",
            f"power[{u} ^ -x]",
        ]
    )
    left, op, right = pick(
        [
            (f"0*{hole}", "==", "0"),
            (f"({hole})^2", ">=", "0"),
            (f"{hole}-{hole}", "<", "1"),
            (f"exp({hole}*0)", ">", "0"),
        ]
    )
    where = "x real" + pick(
        ["", f", x>={a}", f", x>{a}", f", x!={a}", ", x>=0", f", x>{a}, x<{a}+1"]
    )
    points = [
        {"x": f"{a}+({d})"}
        for d in ("0", "1/10^9", "1/10^10", "-1/10^10", "-1/3", "pi", "4", "1/2")
    ]
    return Case(left, op, right, where, points)


def infinite_sums(pick):
    edge, nudge = pick(["1", "1", "1-1/10^9", "1+1/10^9", "0", "2"]), pick(NUDGES)
    start = pick(["1", "2", "n", "n+1"])
    left, right, edges = pick(
        [
            (
                f"Powers(s, {start}, oo) ",
                pick(
                    [
                        "0",
                        "s/(s-1)",
                        "n^(1-s)/(s-1)",
                        "(n+1/2)^(1-s)/(s-1)",
                        "zeta(s)",
                        "(n+1)^(1-s)/(s-1)",
                    ]
                ),
                f"s>{edge}",
            ),
            (
                f"Geometric(s, {start}) ",
                pick(["0", "s^n/(1-s)", "1/(1-s)", "-1"]),
                f"s>{pick(['0', '-1'])}, s<{edge}+1/10^30",
            ),
            (
                f"Geometric(s, {start}) ",
                pick(["s^n/(1-s)", "s/(1-s)"]),
                f"s>{pick(['0', '-1'])}, s<1",
            ),
            ("Alternating(s) ", pick(["0", "-1", "-log(2)", "-1/2"]), f"s>{edge}"),
            (
                f"Powers({pick(['1', '2', '4', '3/2', '1-1/10^9'])}, {start}, oo) ",
                pick(["pi^2/6", "1/n", "pi^4/90", "1/(n+1/2)", "2/sqrt(n)"]),
                "s>0",
            ),
        ]
    )
    where = f"s real, {edges.replace('s>', pick(['s>', 's>', 's>=']))}, n>=1"
    exponents = (edge, f"{edge}+1/10^12", "1", "-1", "0", "1/2", "-1/2", "2", "40")
    points = [{"s": s, "n": n} for s in exponents for n in (1, 2, 10**12)]
    return Case(left, pick(list(SIGNS)[:5]), f"{nudge}*{right}", where, points)


def finite_sums(pick):
    s = pick(["s", "s", "1", "2", "1/2", "-1/3", "-s"])
    area = "log({})" if s == "1" else f"({{}})^(1-({s}))/(1-({s}))"
    first, last = pick([("1", "n"), ("n", "2*n"), ("2", "n+1"), ("n+1", "n^2")])
    ends = (f"{last}+({pick(['0', '1', '1/2'])})", f"{first}-({pick(['0', '0', '1/2'])})")
    right = f"{pick(NUDGES)}*({area.format(ends[0])}-{area.format(ends[1])})+"
    right += pick(["0", "0", "1", "1/2", "5772156649/10^10"])
    left = f"Powers({s}, {first}, {last}) "
    if pick([True, False, False]):
        term = pick(
            [
                "log(k)",
                "exp(-k)",
                "sin(k)/k^2",
                "1/(k^2+1)",
                "floor(n/k)",
                "s^k/factorial(k)",
                "k*s^k",
                "(-1)^k/k",
                "log(k)/k",
                "1/((k+s)*(k+1))",
            ]
        )
        left, grid = (
            f"Sum(lambda k: {term}, 1, n) *inverse({pick(['1', 'n', 'n*log(n+1)', 'exp(s)'])})",
            (1, 2, 3, 5, 12),
        )
        return fitted(
            pick,
            left,
            "s real, s>1, s<=2, n>=1",
            [{"s": x, "n": n} for x in (1 + 1e-12, 1.5, 2) for n in grid],
        )
    where = f"s real, {pick(['s>1', 's>0, s<1', 's>=2'])}, n>=1"
    points = [
        {"s": x, "n": n} for x in ("1/10^6", "1/2", "1+1/10^6", "2", "9") for n in (1, 2, 5, 10**12)
    ]
    return Case(
        left,
        pick(list(SIGNS)[:4]),
        right,
        where,
        points,
    )


def legendre_polynomials(pick):
    n = pick(["n", "n", "n", "3", "6"])
    left, ops, right = pick(
        [
            ("abs(P(n,x))", ["<=", "<"], "1"),
            ("P(n,x,1)", ["<=", "<", ">="], "n*(n+1)/2"),
            ("abs(P(n,x,2))", ["<="], "(n-1)*n*(n+1)*(n+2)/8"),
            ("P(n+1,x)^2", [">=", ">"], "P(n,x)*P(n+2,x)"),
            ("(n+2)*P(n+2,x)+(n+1)*P(n,x)", ["==", ">="], f"(2*n+{pick([3, 3, 1])})*x*P(n+1,x)"),
            ("(1-x^2)*P(n,x,2)+n*(n+1)*P(n,x)", ["==", "<="], "2*x*P(n,x,1)"),
            ("P(n,-x)", ["==", "<="], pick(["P(n,x)", "(-1)^n*P(n,x)"])),
            ("P(n+2,x,2)-P(n,x,2)", ["=="], "(2*n+3)*P(n+1,x,1)"),
            ("(1-x^2)*P(n,x,1)^2", ["<=", "<"], "n*(n+1)*(1-P(n,x)^2)"),
            ("P(n+1,x)", [">=", "<="], pick(["P(n,x)", "1", "-1/2"])),
        ]
    )
    reach = pick(["x>=-1, x<=1", "x>-1, x<1", "x>=1", "x>=0, x<=1+1/10^9"])
    where = f"x real, {reach}, n>={pick([0, 1])}"
    points = [
        {"x": x, "n": k}
        for x in ("-1", "-1/2", "0", "3/4", "1-1/10^12", "1", "1+1/10^9", "3")
        for k in (0, 1, 2, 5)
    ]
    return Case(
        left.replace("n", n), pick(ops), f"{pick(NUDGES)}*({right.replace('n', n)})", where, points
    )


def sequences(pick):
    shift = pick(["0", "1", "1/2", "1/4", "1/3", "1/4+1/10^9", "1/2-1/10^9", "1/10^9"])
    left, right = pick(
        [
            ("factorial(n)", f"sqrt(2*pi*n)*(n/exp(1))^n*exp(1/(12*n+{shift}))"),
            ("factorial(n)", f"sqrt(2*pi*(n+({shift})/2))*(n/exp(1))^n"),
            ("binomial(2*n,n)", f"4^n/sqrt(pi*(n+{shift}))"),
            (f"(1+1/n)^(n+{shift})", "exp(1)"),
            (f"n*sin(1/(n+{shift}))", "1"),
            ("gamma(n+1)/gamma(n+s)", f"(n+{shift})^(1-s)"),
            ("(1+s/n)^n", f"exp(s)-{shift}"),
            ("(1+s)^n", f"1+n*s+{shift}"),
            ("zeta(n+s)", f"1/(n+s-1)+{shift}"),
            ("(n+1)^s-n^s", f"s*(n+{shift})^(s-1)"),
        ]
    )
    points = [
        {"s": s, "n": n}
        for s in ("1/10^12", "1/2", "1-1/10^12", "1")
        for n in (1, 2, 9, 10**6, 10**14)
    ]
    where = f"s real, s>0, s{pick(['<', '<='])}1, n>=1"
    return Case(left, pick(list(SIGNS)[:4]), f"{pick(NUDGES)}*({right})", where, points)


KINDS = [one_part_in_a_billion, several_variables, at_an_end, at_an_irrational_point, far_out]
KINDS += [without_a_value, infinite_sums, finite_sums, legendre_polynomials, sequences]
