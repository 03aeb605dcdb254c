import base64
import html
import io
import re
from xml.etree import ElementTree

import pytest
import sympy as sp
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st

from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims.paper.notation import Provided, Together
from legdiff_verify.report._font import embedded_font
from legdiff_verify.report._typeset import glossary, typeset
from legdiff_verify.report._typeset._mathml import to_mathml

r, s, n, c, x, gamma = sp.symbols("r s n c x gamma")
_LAYOUTS = {
    "mfrac": "(({})/({}))",
    "msup": "(({})**({}))",
    "msqrt": "(({})**(1/2))",
    "mroot": "(({})**(1/({})))",
}


def tree(mathml):
    return ElementTree.fromstring(f"<p>{mathml.replace('<wbr>', '')}</p>")


def read_aloud(node):
    """The arithmetic that a reader sees in the markup, as Python. Side by side means times."""
    if node.tag in ("mi", "mn", "mo"):
        return node.text.replace("−", "-").replace("⋅", "*")
    parts = [text for child in node if (text := read_aloud(child))]
    if node.tag in _LAYOUTS:
        return _LAYOUTS[node.tag].format(*parts)
    return re.sub(r"(?<=[\w)]) (?=[\w(])", "*", " ".join(parts)).replace(" ", "")


_atoms = st.sampled_from([r, s, n, c, *map(sp.S, (1, 2, 4, "1/2", "3/2"))])
_exponents = st.sampled_from(
    [
        -r,
        1 - r,
        2 * r - 1 / s,
        -1 / (r + 1 / s),
        (r - s) / (r + 1),
        s / 2,
        -(r + 1) / s,
        *map(sp.S, (2, -1, "1/2", "3/2", "-1/2", "1/3")),
    ]
)
_terms = st.recursive(
    _atoms,
    lambda parts: st.one_of(
        st.builds(sp.Add, parts, parts),
        st.builds(sp.Mul, parts, parts),
        st.builds(sp.Pow, parts, _exponents),
    ),
    max_leaves=6,
)


@given(_terms, _terms)
def test_the_markup_reads_as_the_expression(added, subtracted):
    expression = added - subtracted
    point = {"r": 1.3, "s": 1.7, "n": 2.3, "c": 0.7}
    seen = eval(read_aloud(tree(typeset(expression).mathml)), {}, point)
    size = float((added + subtracted).subs(point))
    assert seen == pytest.approx(float(expression.subs(point)), abs=1e-12 * size)


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (c * n ** (r - 1 / s), r"c \, n^{r -1/s}"),
        (x / 4 ** (r - 1), r"\frac{x}{4^{r -1}}"),
        (sp.EulerGamma * gamma, r"\gamma_{\text{E}} \gamma"),
        (sp.Function("B")(n, 0, r), "B(n, 0, r)"),
        (sp.Symbol("tolerance"), r"\mathrm{tolerance}"),
    ],
)
def test_formulas_are_written_as_people_write_them(formula, latex):
    assert typeset(formula).latex == latex


def test_every_claims_formulas_and_notation_are_typeset():
    trials = [claim.trial() for claim in catalogue().values()]
    statements = [each for t in trials for each in (t.statement, t.near_miss) if each]
    formulas = list(map(typeset, {part for s in statements for part in (s.formula, *s.where)}))
    for formula in [*formulas, *(symbol for symbol, _ in glossary(formulas))]:
        assert tree(formula.mathml).find("span/math") is not None, formula.latex


@pytest.mark.parametrize("latex", [r"\unheard", "{x", "x}", "x^", "x^2^3", r"\left( x", "a & b"])
def test_latex_that_is_not_understood_is_refused(latex):
    with pytest.raises(ValueError, match=r"not understood|too soon|two scripts"):
        to_mathml(latex)


def test_such_a_formula_is_shown_as_escaped_text():
    assert typeset(sp.Symbol("<b>&")).mathml == "<code>&lt;b&gt;&amp;</code>"


def test_inequalities_are_chained_and_a_conditional_part_has_its_own_line():
    x, y, z = sp.symbols("x y z")
    shown = typeset(Together(x <= y, y <= z, x < 1, Provided(Together(z <= 2, x <= 3), y > 0)))
    assert shown.latex == (
        r"x \leq y \leq z \quad \text{and} \quad x < 1 \\ \text{and} \ \text{if} \ y > 0, "
        r"\quad \text{then} \ z \leq 2 \quad \text{and} \quad x \leq 3"
    )
    assert shown.mathml.count('class="break"') == 1


def test_the_embedded_font_has_every_character_of_every_formula_and_can_stretch():
    statements = [claim.trial().statement for claim in catalogue().values()]
    page = "".join(typeset(part).mathml for s in statements for part in (s.formula, *s.where))
    font = TTFont(io.BytesIO(base64.b64decode(embedded_font(page).partition(",")[2])))
    glyphs = font.getBestCmap()
    assert {c for c in html.unescape(re.sub("<[^>]*>", "", page)) if ord(c) not in glyphs} == set()
    stretched = font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs
    assert {glyphs[ord(c)] for c in "√∑()"} <= set(stretched)
