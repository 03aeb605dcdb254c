"""`legdiff verify` as a function."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from legdiff._atomic import atomic_write
from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._model import Claim
from legdiff_verify.claims._result import FAILS, Result
from legdiff_verify.claims._runner import Progress, run
from legdiff_verify.report import _json


@dataclass(frozen=True)
class Report:
    """The decided claims."""

    results: tuple[Result, ...]

    @property
    def status(self) -> int:
        """The command's exit status: 1 if legdiff's own code fails, else 3 if undecided, else 0."""
        if any(result.kind == "code" and result.verdict in FAILS for result in self.results):
            return 1
        return 3 if any(result.verdict == "undecided" for result in self.results) else 0

    def to_json(self) -> dict[str, Any]:
        """The content of `verification.json`."""
        return {"format": _json.FORMAT, "claims": [_json.entry(r) for r in self.results]}


def verify(
    *claims: str | Claim,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Decide the claims."""
    report = Report(tuple(run(claims or list(catalogue()), progress)))
    if out is not None:
        Path(out).mkdir(parents=True, exist_ok=True)
        with atomic_write(Path(out) / "verification.json") as stream:
            stream.write(json.dumps(report.to_json(), indent=2).encode())
    return report
