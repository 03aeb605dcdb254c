"""`make proofs`: run the scripts against the claims' statements, and store the steps."""

from legdiff.io.internal import atomic_write
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._theorems._check import ByDerivation
from legdiff_verify.claims._theorems._translation import translate
from legdiff_verify.proofs import internal as proofs


def statements() -> dict[str, str]:
    trials = (claim.trial() for claim in catalogue().values())
    checks = (trial.check for trial in trials if isinstance(trial.check, ByDerivation))
    return {check.id: translate(check.theorem) for check in checks}


if __name__ == "__main__":
    content = proofs.as_json(proofs.derive_all(statements()))
    with atomic_write(proofs.STORE) as stream:
        stream.write(content.encode())
