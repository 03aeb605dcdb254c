"""The check of a theorem: two routes, which must agree."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from legdiff_verify.checker.internal import RejectedError, axioms
from legdiff_verify.claims._checks._reading import whole
from legdiff_verify.claims._model import Outcome, Statement, Trial
from legdiff_verify.claims._text import plain
from legdiff_verify.claims._theorems import _display, _grid
from legdiff_verify.claims._theorems._margins import Margin, UnsupportedError, margins
from legdiff_verify.claims._theorems._translation import TranslationError, integers, translate
from legdiff_verify.claims.paper.notation import HALF, N, Together, a, c_1, c_2, delta, n, norm, w
from legdiff_verify.proofs import internal as proofs

_SHOWN = {"norm_f": "‖f‖"}


def theorem(id: str, *parts: sp.Basic, where: Sequence[sp.Basic], figure: bool = False) -> Trial:
    """The trial of a statement whose steps are stored under `id`. Its parts must all hold.

    Its near miss has the first part's bound improved by half a power of n, or of N.
    """
    first, *others = parts
    size = N if first.has(N) else n
    if first.lts.is_Function:
        better, change = first.lts <= first.gts * size**-HALF, f"divided by √{size}"
    else:
        better, change = first.gts >= first.lts * size**HALF, f"multiplied by √{size}"
    statement, near_miss = (
        _scoped(Statement(Together(part, *others) if others else part, tuple(where)))
        for part in (first, better)
    )
    check = ByDerivation(id, statement, figure)
    return Trial(statement, check, near_miss, f"the {'first ' * bool(others)}bound {change}")


def _scoped(statement: Statement) -> Statement:
    *most, last = integers(statement) or [""]
    names = f"{', '.join(most)} and {last}".replace("_1", "₁").replace("_2", "₂")
    return replace(statement, scope=f"{names} are integers, and the other variables are real")


@dataclass(frozen=True)
class ByDerivation:
    """Proves `theorem` and its routine consequences, and refutes what the worst case violates."""

    id: str
    theorem: Statement
    figure: bool

    def __call__(self, statement: Statement) -> Outcome:
        if statement.scope not in ("", _scoped(statement).scope):
            return Outcome("undecided", "The range has words that a derivation cannot read.")
        try:
            found = margins(statement)
        except UnsupportedError:
            found = []
        refutation = next(filter(None, (_refuted(statement, margin) for margin in found)), None)
        if refutation and statement != self.theorem:
            return refutation
        try:
            rests_on = self._derived(translate(statement))
        except (TranslationError, RejectedError) as error:
            return refutation or Outcome("undecided", f"No derivation reaches it: {error}.")
        if refutation:
            said = (
                f"It is derived, and yet: {refutation.evidence} An axiom or a computation is wrong."
            )
            return Outcome("undecided", said)
        if not found or any(margin.example is None for margin in found):
            return Outcome(
                "undecided", "It is derived, but no point was found that meets its range."
            )
        return self._proved(statement, found, rests_on)

    def _derived(self, text: str) -> frozenset[str]:
        """The axioms from which the checker concludes exactly this text."""
        library, own, steps = proofs.library(), translate(self.theorem), proofs.steps_of(self.id)
        if text == own:
            return library.check(self.id, text, steps)
        if (further := proofs.derive_from(own, text, library.known)) is None:
            raise RejectedError("it does not follow routinely from the theorem that is derived")
        theory = copy.copy(library)
        theory.known, theory.rests_on = dict(library.known), dict(library.rests_on)
        theory.add("given", own, steps)
        return theory.check(self.id, text, further)

    def _proved(
        self, statement: Statement, found: list[Margin], rests_on: frozenset[str]
    ) -> Outcome:
        steps = proofs.steps_of(self.id)
        lemmas = proofs.lemmas_for(steps)
        count = len(steps) + sum(len(lemma["steps"]) for lemma in lemmas)
        fewest = min(found, key=lambda margin: len(margin.points))
        met = _point(statement, fewest, fewest.example or 0).items()
        example = ", ".join(
            f"{_SHOWN.get(x) or sp.pretty(sp.Symbol(x), use_unicode=True)} = {y}" for x, y in met
        )
        varied = [x for x in fewest.points[0].exact if whole(statement).has(x)]
        points = {tuple(map(x.exact.get, varied)) for margin in found for x in margin.points}
        evidence = (
            f"The checker replayed {count:,} steps, for all values in the range. The hypotheses "
            f"can be met, as at {example}. As a second route, the computed worst case violates no "
            f"bound at any of the {len(points):,} points that meet them among: {_grid.DESCRIPTION}."
        )
        outline = [f"{lemma['note']} [{lemma['name']}]" for lemma in lemmas if lemma["note"]]
        if "symmetry" in rests_on:
            outline.append("All that is for the order (r, 0). Exchange x and y. [symmetry]")
        return Outcome(
            "proved",
            evidence,
            certificate=outline,
            exhibits=_display.exhibits(found, self.id if self.figure else None),
            rests_on=[name for name in axioms() if name in rests_on],
        )


def _refuted(statement: Statement, margin: Margin) -> Outcome | None:
    if (place := margin.violation) is None:
        return None
    evidence = (
        f"{plain(margin.inequality)} fails by a factor of more than "
        f"{0.975 / margin.most[place]:.3g}, against the worst case computed in floating point."
    )
    return Outcome("refuted", evidence, counterexample=_point(statement, margin, place))


def _point(statement: Statement, margin: Margin, place: int) -> dict[str, int | str]:
    """The values of the statement's own variables. The others follow from its definitions."""
    parts, point = whole(statement), margin.points[place]
    defined = {x.lhs for x in parts.atoms(sp.Eq)}
    values = {
        x.name: y if isinstance(y, int) else str(y) for x, y in point.exact.items() if parts.has(x)
    }
    if parts.has(delta):
        values["delta"] = f"{point.cross.n}^(-{point.b})"
    chosen = (x for x in (norm, a, w, c_1, c_2) if parts.has(x) and x not in defined)
    return values | {
        x.name: f"{margin.values[x][place]:.12g}" for x in chosen if x in margin.values
    }
