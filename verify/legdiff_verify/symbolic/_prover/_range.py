"""The user's range as regions."""

import itertools

from legdiff_verify import RefusalError
from legdiff_verify.symbolic._conjecture import Conjecture, Relation
from legdiff_verify.symbolic._evaluate import NotAlgebraicError, UndefinedError, evaluate
from legdiff_verify.symbolic._prover._region import Region
from legdiff_verify.symbolic._prover._ring import GENS, ZERO, Poly, primitive
from legdiff_verify.symbolic._surds import Surd


def regions_of(conjecture: Conjecture) -> list[Region]:
    """A partition of the range. An empty range is refused: it is nearly always a slip."""
    names = conjecture.variables
    choices = itertools.product(*(_alternatives(link, names) for link in conjecture.conditions))
    regions = [
        region for choice in choices for region in Region.cover(names, [*itertools.chain(*choice)])
    ]
    if not regions:
        raise RefusalError("The range is empty: no integers meet all its conditions.")
    return regions


def _alternatives(condition: Relation, names: list[str]) -> list[list[Poly]]:
    """The condition holds exactly where, in one of the lists, every form is >= 0."""
    origin = dict.fromkeys(names, 0)
    points = [origin, *({**origin, name: 1} for name in names)]
    try:
        constant, *values = (evaluate(condition.difference, point) for point in points)
    except UndefinedError as error:
        raise RefusalError(f"The range has no meaning: {error}.") from None
    if any(isinstance(value, Surd) for value in (constant, *values)):
        raise NotAlgebraicError
    slopes = ((value - constant) * gen for value, gen in zip(values, GENS, strict=False))
    form = primitive(sum(slopes, ZERO + constant))
    return {
        ">=": [[form]],
        ">": [[form - 1]],
        "<=": [[-form]],
        "<": [[-form - 1]],
        "==": [[form, -form]],
        "!=": [[form - 1], [-form - 1]],
    }[condition.op]
