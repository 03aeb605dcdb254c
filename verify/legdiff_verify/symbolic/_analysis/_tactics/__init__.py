"""The tactics, in the order in which they are tried: cheap and complete ones first."""

from legdiff_verify.symbolic._analysis._closed_forms import by_closed_forms
from legdiff_verify.symbolic._analysis._goal import Prover, Tactic
from legdiff_verify.symbolic._analysis._tactics import _algebra as algebra
from legdiff_verify.symbolic._analysis._tactics import _bounds as bounds
from legdiff_verify.symbolic._analysis._tactics import _cases as cases
from legdiff_verify.symbolic._analysis._tactics import _line as line
from legdiff_verify.symbolic._analysis._tactics import _monotone as monotone
from legdiff_verify.symbolic._analysis._tactics import _recurrence as recurrence
from legdiff_verify.symbolic._analysis._tactics import _solver as solver

_TACTICS: tuple[Tactic, ...] = (
    algebra.by_inspection,
    algebra.by_identities,
    algebra.by_real_roots,
    solver.by_polynomial_solver,
    algebra.by_factors,
    cases.by_parity,
    cases.by_fractional_parts,
    cases.by_absolute_values,
    recurrence.by_recurrence,
    algebra.by_logarithms,
    line.by_enclosures,
    bounds.by_sum_enclosures,
    bounds.by_terms,
    bounds.by_sum_estimates,
    by_closed_forms,
    solver.by_solver_with_laws,
    cases.by_few_values,
    bounds.by_classical_bounds,
    monotone.by_monotonicity,
    monotone.by_concavity,
    monotone.by_induction,
    bounds.by_stirling,
    line.by_subdivision,
    cases.by_touching_points,
    recurrence.by_induction_hypothesis,
    cases.by_late_start,
    cases.by_contraposition,
)


def prover(effort: int, deadline: float) -> Prover:
    """One round of proving. A greater `effort` allows more cases, boxes and solver time."""
    return Prover(_TACTICS, effort, deadline)
