"""`make proofs`: run the scripts against the claims' statements, and store the steps."""

import inspect

from legdiff.io.internal import atomic_write
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._theorems._check import ByDerivation
from legdiff_verify.claims._theorems._translation import translate
from legdiff_verify.proofs import internal as proofs


def statements() -> dict[str, str]:
    checks = (inspect.unwrap(claim.trial().check) for claim in catalogue().values())
    return {x.id: translate(x.theorem) for x in checks if isinstance(x, ByDerivation)}


if __name__ == "__main__":
    content = proofs.as_json(proofs.derive_all(statements()))
    with atomic_write(proofs.STORE) as stream:
        stream.write(content.encode())
