"""Right rules in every form pass, and the same rules with one fault do not.

The right values come from mpmath's root finder here, and share nothing with the reference.
"""

import os
import re
from decimal import Decimal
from functools import cache

import mpmath
import numpy as np
import pytest

THOROUGH = os.environ.get("HYPOTHESIS_PROFILE") == "thorough"


@cache
def rule(family, n):
    """Rows of a node and its weight, to 40 digits."""
    P, basis = mpmath.legendre, np.polynomial.Legendre.basis
    function, guess, weight = {
        "gauss": (lambda x: P(n, x), basis(n), lambda x: 2 * (1 - x * x) / (n * P(n - 1, x)) ** 2),
        "lobatto": (
            lambda x: P(n, x) - P(n - 2, x),
            basis(n) - basis(max(n - 2, 0)),
            lambda x: 2 / (n * (n - 1) * P(n - 1, x) ** 2),
        ),
        "radau": (
            lambda x: P(n, x) + P(n - 1, x),
            basis(n) + basis(n - 1),
            lambda x: (1 - x) / (n * P(n - 1, x)) ** 2,
        ),
    }[family]
    with mpmath.workdps(50):
        nodes = [
            mpmath.mpf(round(x))
            if abs(x - round(x)) < 1e-9
            else mpmath.findroot(function, (x, x + 1e-9))
            for x in sorted(guess.roots().real)
        ]
        return [tuple(Decimal(mpmath.nstr(each, 40)) for each in (x, weight(x))) for x in nodes]


def grouped(number):
    whole, part = f"{number:.15f}".split(".")
    return f"{whole}.{' '.join(re.findall('.{5}', part))}"


def table(header, row, number="{:.14f}".format):
    def write(rows, n):
        lines = [row.format(n=n, k=k, x=x, w=w) for k, (x, w) in enumerate(rows, 1)]
        return "\n".join([header.format(n=n), *lines]) + "\n"

    return "table.txt", number, write


def program(name, template, separator, number="{:.20f}".format, each="{0}"):
    def write(rows, n):
        xs, ws = (
            separator.join(each.format(text, k=k, a=array) for k, text in enumerate(column, 1))
            for array, column in zip("xw", zip(*rows, strict=True), strict=True)
        )
        pairs = ",\n".join(f"{{{x}, {w}}}" for x, w in rows)
        flat = ",\n".join(f"{x}, {w}" for x, w in rows)
        return template.format(n=n, m=len(rows), xs=xs, ws=ws, pairs=pairs, flat=flat)

    return name, number, write


def fortran(number):
    return f"{number:.17e}".replace("e", "d")


C = "static const double x{n}[{m}] = {{{xs}}};\nstatic const double w{n}[{m}] = {{\n{ws}}};\n"
FORMS = {
    "bare": table("x,w", "{x},{w}"),
    "no header": table("", "{x}  {w}"),
    "sized": table("n,node,weight", "{n},{x},{w}"),
    "numbered": table("n k node weight", "{n} {k} {x} {w}"),
    "heading": table("n = {n}\ni\tw\tx", "{k}\t{w}\t{x}"),
    "decimal commas": table("x;w", "{x};{w}", lambda x: f"{x:.12f}".replace(".", ",")),
    "digit groups": table("n x w", "{n} {x} {w}", grouped),
    "hex": table("x,w", "{x},{w}", lambda x: float(x).hex()),
    "doubles": table("x,w", "{x},{w}", lambda x: f"{float(x):.17g}"),
    "floats": table("x,w", "{x},{w}", lambda x: f"{np.float32(x):.9g}"),
    "wide": table("x1,w1,x{n}0,w{n}0", "{x},{w},,"),
    "C": program("rule.c", C, ",\n"),
    "C floats": program("rule.c", C.replace("double", "float"), ", ", lambda x: f"{x:.9f}f"),
    "C++ pairs": program("rule.cpp", "std::vector<Point> rule{{{pairs}}};", ""),
    "C interleaved": program("rule.h", "const double table[] = {{{flat}}};", ""),
    "C statements": program(
        "rule.c", "void f() {{ {xs}\n{ws} }}", "\n", each="{a}[{k} - 1] = {0};"
    ),
    "Fortran": program("rule.f90", "xg = (/ {xs} /)\nwg = [ &\n{ws} ]", ", &\n & ", fortran),
    "Fortran DATA": program(
        "rule.f", "      DATA X /{xs}/\nC NEXT\n      DATA W /{ws}/", ",\n     1 ", fortran
    ),
    "Fortran statements": program("rule.f90", "{xs}\n{ws}", "\n", fortran, "{a}({k}) = {0}"),
    "Python": program(
        "rule.py", "x = np.array([{xs}])\nw = ({ws},)", ",\n", lambda x: repr(float(x))
    ),
}


def changed(text, digit):
    """One digit after the point, moved by five."""
    hexadecimal = "0x" in text
    places = [
        m.start() for m in re.finditer(r"[0-9a-f]" if hexadecimal else r"\d", text.split("p")[0])
    ]
    point = max(text.find("."), text.find(","))
    places = [at for at in places if at > point >= 0] or places
    at = places[min(digit, len(places) - 1)]
    base = 16 if hexadecimal else 10
    return f"{text[:at]}{(int(text[at], base) + 5) % base:x}{text[at + 1 :]}"


def damaged(rows, places):
    """Each fault, at each of these rows."""
    for at in places:
        x, w = rows[at]

        def put(*new, at=at):
            return [*rows[:at], *new, *rows[at + 1 :]]

        yield f"row {at} lost", put()
        yield f"row {at} doubled", put((x, w), (x, w))
        yield f"weight {at} negative", put((x, f"-{w}"))
        if re.search("[1-9]", x.split("d")[0]):
            yield f"sign {at}", put((x[1:] if x.startswith("-") else f"-{x}", w))
        for digit in (0, 1, 2, 4, 6) if THOROUGH else (0, 6):
            yield f"digit {digit} of node {at}", put((changed(x, digit), w))
            yield f"digit {digit} of weight {at}", put((x, changed(w, digit)))
    if rows[0][1] != rows[1][1]:
        yield "weights swapped", [(rows[0][0], rows[1][1]), (rows[1][0], rows[0][1]), *rows[2:]]


RULES = [("gauss", 5, "whole"), ("gauss", 8, "half"), ("lobatto", 6, "unit"), ("radau", 4, "whole")]
if THOROUGH:
    RULES = [
        (family, n, part)
        for family in ("gauss", "lobatto", "radau")
        for n in (4, 5, 6, 9, 16)
        for part in ("whole", "half", "unit")
        if part != "half" or (family != "radau" and n > 4)
    ]


@pytest.mark.parametrize(
    ("form", "family", "n", "part"),
    [
        (form, *each)
        for at, form in enumerate(FORMS)
        for each in (RULES if THOROUGH else [RULES[at % len(RULES)]])
    ],
)
def test_a_right_rule_passes_and_every_fault_is_caught(compared, form, family, n, part):
    name, number, write = FORMS[form]
    rows = rule(family, n)[n // 2 * (part == "half") :]
    rows = [((x + 1) / 2, w / 2) for x, w in rows] if part == "unit" else rows
    rows = [(number(x), number(w)) for x, w in rows]
    result = compared(write(rows, n), name)
    assert result.right, result
    assert f"{n}-point {family}" in result.reading.lower()
    places = range(len(rows)) if THOROUGH else [len(form) % len(rows)]
    missed = [
        fault
        for fault, bad in damaged(rows, places)
        if all(row.right for row in compared(write(bad, n), name).rows)
    ]
    assert not missed


@pytest.mark.parametrize("sign", ["±", "+-", "+/- "])
def test_faults_are_caught_in_a_rule_with_both_signs(compared, sign):
    def right(rows):
        return compared("n x w\n" + "\n".join(f"7 {x} {w}" for x, w in rows)).right

    rows = [(f"{sign * bool(x)}{x:.9f}", f"{w:.9f}") for x, w in rule("gauss", 7)[3:]]
    assert right(rows)
    assert not right([*rows[:3], (rows[3][0].removeprefix(sign), rows[3][1])])
    assert [
        fault for fault, bad in damaged(rows, range(4)) if "sign" not in fault and right(bad)
    ] == []


@pytest.mark.parametrize("wide", [False, True])
def test_faults_are_caught_in_a_table_of_values(compared, wide):
    points, degrees = ("-0.7", "0.15"), (3, 8, 21)
    with mpmath.workdps(30):
        cells = [
            mpmath.nstr(mpmath.legendre(k, mpmath.mpf(x)), 13) for x in points for k in degrees
        ]

    def right(cells):
        if wide:
            rows = [",".join([x, *cells[3 * at : 3 * at + 3]]) for at, x in enumerate(points)]
            return compared("\n".join(["x,P3,P8,P21", *rows])).right
        rows = [f"{degrees[at % 3]},{points[at // 3]},{cell}" for at, cell in enumerate(cells)]
        return compared("\n".join(["n,x,value", *rows])).right

    assert right(cells)
    for at, cell in enumerate(cells):
        for bad in (changed(cell, 0), changed(cell, 20), f"-{cell}".removeprefix("--")):
            assert not right([*cells[:at], bad, *cells[at + 1 :]]), bad
