"""Theorems 5.1 and 5.3, mended."""

from legdiff_verify.claims._lower import _checks as checks
from legdiff_verify.claims._lower._symbols import Metric
from legdiff_verify.claims._model import Claim, Trial, claim
from legdiff_verify.claims.paper.auxiliary_function import MENDED, PRINTED
from legdiff_verify.claims.paper.false_as_printed import lower_bound


def _mended_theorem(metric: Metric) -> Trial:
    miss = lower_bound(metric, PRINTED)
    return Trial(lower_bound(metric, MENDED), checks.check_radius, miss, "the printed c̃")


@claim("lower-bound-in-c-mended", source=["Theorem 5.1"], kind="mended")
def theorem_in_c_mended() -> Trial:
    """Theorem 5.1 holds with the mended c̃, and so as printed whenever N ≥ r."""
    return _mended_theorem("C")


@claim("lower-bound-in-l2-mended", source=["Theorem 5.3"], kind="mended")
def theorem_in_l2_mended() -> Trial:
    """Theorem 5.3 holds with the mended c̃, and so as printed whenever N ≥ r."""
    return _mended_theorem("L2")


CLAIMS: tuple[Claim, ...] = (theorem_in_c_mended, theorem_in_l2_mended)
