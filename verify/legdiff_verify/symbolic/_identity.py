"""An identity between rational functions of real variables follows from its integer cases."""

from fractions import Fraction

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._conjecture import Conjecture, Relation
from legdiff_verify.symbolic._decide import decide_on_integers
from legdiff_verify.symbolic._evaluate import NotAlgebraicError
from legdiff_verify.symbolic._prover._goal import Step
from legdiff_verify.symbolic._prover._ring import StuckError
from legdiff_verify.symbolic._syntax import Binary, Call, Name, Node, Number, Tuple, children, walk
from legdiff_verify.symbolic._vocabulary import variables


def as_integer_identity(
    conjecture: Conjecture, link: Relation, deadline: float, effort: int
) -> Step | None:
    """A proof of one link, for wherever in the range its sides have values."""
    reals = conjecture.reals & set(variables(link.difference))
    if link.op != "==" or not reals or not _is_rational_in(link.difference, reals):
        return None
    kept = [c for c in conjecture.conditions if not conjecture.reals & set(variables(c.difference))]
    grid = [Relation(Name(name), ">=", Number(Fraction(2))) for name in sorted(reals)]
    whole = Conjecture((link,), (*kept, *grid))
    try:
        result = whole.is_algebraic and decide_on_integers(
            whole, deadline, max_effort=min(1, effort)
        )
    except (NotAlgebraicError, RefusalError, StuckError):
        return None
    if not result or result.verdict != "proved":
        return None
    names = ", ".join(sorted(reals))
    why = (
        f"the sides are rational functions of {names}, so it is enough that they agree at integers"
    )
    return Step(f"{why}; u, v, ... run over 0, 1, 2, ...", list(map(Step, result.certificate)))


def _is_rational_in(node: Node, names: frozenset[str]) -> bool:
    """Whatever whole values the other variables have."""
    if not names & set(variables(node)):
        return True
    match node:
        case Binary("^", base, exponent):
            is_whole = all(map(_keeps_integers, walk(exponent)))
            return (
                is_whole and not names & set(variables(exponent)) and _is_rational_in(base, names)
            )
        case Call("Sum", (body, Tuple((Name(index), *limits)))):
            return not names & set(variables(Tuple(tuple(limits)))) and _is_rational_in(
                body, names - {index}
            )
        case Call():
            return False
    return all(_is_rational_in(child, names) for child in children(node))


def _keeps_integers(node: Node) -> bool:
    if isinstance(node, Number):
        return node.value.denominator == 1
    return not isinstance(node, Call) and not (isinstance(node, Binary) and node.op in "/^")
