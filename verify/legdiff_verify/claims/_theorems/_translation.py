"""From the statement that the report typesets to the formula that the checker concludes.

This is trusted, as the checker is. It goes node by node, simplifies nothing, and refuses what it
does not know. It adds three things:

- Each integer symbol is assumed to be an integer.
- 1/p is a variable of its own, since p may be infinite. So p >= 1 is 0 <= 1/p <= 1.
- The checker's powers, quotients and logarithms have their usual values only on positive numbers:
  its 1/0 and 1/(-2) are positive. So a hypothesis is granted only where all its parts have their
  usual values, and the conclusion also says that all parts of the statement have them.
"""

from collections.abc import Iterator, Sequence

import sympy as sp

from legdiff_verify.claims._model import Statement
from legdiff_verify.claims._text import plain
from legdiff_verify.claims.paper import notation
from legdiff_verify.claims.paper.notation import METRICS, Provided, Together, p

_ALL = "lambda k, j: k >= 0 and j >= 0"
_NORMS = {
    notation.truncation_error: f"rows(1/s, 1/s, {_ALL}, "
    "lambda k, j: max(1, k)**mu_1*max(1, j)**mu_2*abs(f(k, j))) <= norm_f",
    notation.noise_error: f"rows(inverse_p, inverse_p, {_ALL}, "
    "lambda k, j: abs(xi(k, j))) <= delta",
}
"""What the two errors assume of the coefficients f and of the noise xi."""
_PROBLEM = "{m}, {r1}, {r2}, mu_1, mu_2, 1/s, inverse_p, delta"
_QUANTITIES = {
    notation.truncation_error: "series({m}, {r1}, {r2}, "
    "lambda k, j: k >= {r1} and j >= {r2} and not ({cross}), lambda k, j: f(k, j))",
    notation.noise_error: "series({m}, {r1}, {r2}, lambda k, j: {cross}, lambda k, j: xi(k, j))",
    notation.method_error: f"method({_PROBLEM}, lambda k, j: {{cross}})",
    notation.radius: f"radius({_PROBLEM}, N)",
    notation.card: "rows(1, 1, lambda k, j: {cross}, lambda k, j: 1)",
}
_METRICS = {(METRICS["L2"],): 0, (METRICS["C"],): 1}
_FUNCTIONS = {sp.log: "ln", sp.factorial: "factorial", sp.Max: "max"}
_TAKEN = {"k", "j", "p", "inverse_p"}


class TranslationError(Exception):
    """The statement has a part that the checker's language lacks."""


def integers(statement: Statement) -> list[str]:
    """The names that run over the integers."""
    whole = sp.Tuple(statement.formula, *statement.where)
    return sorted((x.name for x in whole.free_symbols if x.is_integer), key=str.swapcase)


def translate(statement: Statement) -> str:
    whole = sp.Tuple(statement.formula, *statement.where)
    if len({x.name for x in whole.free_symbols}) != len(whole.free_symbols):
        raise TranslationError("two symbols have one name")
    given = [f"integer({name})" for name in integers(statement)]
    norms = [text for error, text in _NORMS.items() if whole.has(error)]
    return _implication(statement.where, statement.formula, given + norms)


def _implication(where: Sequence[sp.Basic], formula: sp.Basic, given: Sequence[str] = ()) -> str:
    defined = dict.fromkeys(text for part in (*where, formula) for text in _defined(part))
    conclusion = " and ".join([*defined, _formula(formula)])
    hypotheses = [*given, *map(_hypothesis, where)]
    return f"implies({', '.join(hypotheses)}, {conclusion})" if hypotheses else f"({conclusion})"


def _hypothesis(node: sp.Basic) -> str:
    if node.has(Provided):
        raise TranslationError(f"the hypothesis {plain(node)} has hypotheses of its own")
    guards = dict.fromkeys(_defined(node))
    return f"implies({', '.join(guards)}, {_formula(node)})" if guards else _formula(node)


def _formula(node: sp.Basic) -> str:
    if node == (p >= 1):
        return "0 <= inverse_p <= 1"
    if isinstance(node, Together) and node.args:
        return " and ".join(map(_formula, node.args))
    if isinstance(node, Provided):
        return _implication(node.args[1:], node.args[0])
    if getattr(node, "is_Relational", False) and node.rel_op != "!=":
        return f"{_term(node.lhs)} {node.rel_op} {_term(node.rhs)}"
    raise TranslationError(f"{plain(node)} is no formula of the checker's")


def _term(node: sp.Basic) -> str:
    if node == 1 / p:
        return "inverse_p"
    if node.is_Rational:
        return f"({node})"
    if node.is_Symbol and node.name.isidentifier() and node.name not in _TAKEN:
        return str(node.name)
    if node.func in (sp.Add, sp.Mul, sp.Pow):
        sign = {sp.Add: " + ", sp.Mul: "*", sp.Pow: "**"}[node.func]
        return f"({sign.join(map(_term, node.args))})"
    if node.func in _FUNCTIONS:
        return f"{_FUNCTIONS[node.func]}({', '.join(map(_term, node.args))})"
    if node.func in _QUANTITIES:
        return _quantity(node)
    raise TranslationError(f"{plain(node)} is no term of the checker's")


def _quantity(node: sp.Basic) -> str:
    metrics = {(): None} if node.func == notation.card else _METRICS
    if len(node.args) < 2 or node.args[2:] not in metrics:
        raise TranslationError(f"{plain(node)} has not the usual arguments")
    r1, r2 = map(_term, node.args[:2])
    cross = f"k >= {r1} and j >= {r2} and k*max(1, j)**gamma <= n"
    if node.args[0] == 0:
        cross = f"j >= {r2} and k >= 0 and j*max(1, k)**gamma <= n"
    return _QUANTITIES[node.func].format(m=metrics[node.args[2:]], r1=r1, r2=r2, cross=cross)


def _defined(node: sp.Basic) -> Iterator[str]:
    """What must hold for the node to have its usual value. A `Provided` answers for itself."""
    if isinstance(node, Provided) or node == 1 / p:
        return
    for part in getattr(node, "args", ()):
        yield from _defined(part)
    if isinstance(node, sp.Pow | sp.log) and not (node.args[0].is_Rational and node.args[0] > 0):
        yield f"{_term(node.args[0])} > 0"
    if isinstance(node, sp.factorial):
        yield f"integer({_term(node.args[0])}) and {_term(node.args[0])} >= 0"
    if getattr(node, "func", None) in (
        notation.truncation_error,
        notation.method_error,
        notation.radius,
    ):
        yield "s > 0"
