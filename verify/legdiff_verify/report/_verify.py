"""`legdiff verify` as a function."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from legdiff.io.internal import atomic_write
from legdiff_verify import RefusalError
from legdiff_verify.claims import Claim, catalogue
from legdiff_verify.claims.internal import FAILS, Judgement, run
from legdiff_verify.internal import refusing
from legdiff_verify.report import _json
from legdiff_verify.report._derivations import proofs_file
from legdiff_verify.report._outline import in_order
from legdiff_verify.report._result import Result, result_of

JSON_FILE = "verification.json"

Progress: TypeAlias = Callable[[Result, int, int], object]


@dataclass(frozen=True)
class Report:
    """What `verify` returns."""

    results: Mapping[str, Result] = field(repr=False)
    """By id, in the order of the paper."""
    complete: bool
    """Whether every one of legdiff's claims was decided, and not a selection."""

    @property
    def status(self) -> int:
        """The command's exit status: 1 if legdiff's own code fails, else 3 if undecided, else 0."""
        results = self.results.values()
        if any(result.kind == "code" and result.verdict in FAILS for result in results):
            return 1
        return 3 if any(result.verdict == "undecided" for result in results) else 0

    def to_json(self) -> dict[str, Any]:
        """The content of `verification.json`."""
        claims = [_json.entry(result) for result in self.results.values()]
        return {"format": _json.FORMAT, "claims": claims, "complete": self.complete}


@refusing
def verify(
    *claims: str | Claim,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Report:
    """Decide the claims with these ids, or your own `Claim` objects, or by default all.

    The correction of a refuted claim is decided too. With `out`, the report is written to that
    folder; a selection is refused there if it would replace a complete report. `progress` is called
    with each result, the number decided so far, and the number to decide.
    """
    for claim in claims:
        if not isinstance(claim, str | Claim):
            raise RefusalError(
                f"verify takes ids or claims, one an argument, and got a {type(claim).__name__}. "
                "For a list, write verify(*ids)."
            )
    complete = not claims or catalogue().keys() <= {c for c in claims if isinstance(c, str)}
    folder = None if out is None else Path(out)
    if folder is not None:
        _check_folder(folder, complete=complete)

    def record(claim: Claim, judgement: Judgement, done: int, total: int) -> Result:
        result = result_of(claim, judgement)
        if progress:
            progress(result, done, total)
        return result

    results = in_order(run(claims or list(catalogue()), record))
    report = Report({result.id: result for result in results}, complete)
    if folder is not None:
        _write(report, folder)
    return report


def holds_complete_report(folder: Path) -> bool:
    """Whether the folder has a report that a selection of claims must not replace."""
    try:
        return bool(json.loads((folder / JSON_FILE).read_bytes()).get("complete", True))
    except (OSError, ValueError, AttributeError):
        return False


def _check_folder(folder: Path, *, complete: bool) -> None:
    """Refuse now what would otherwise fail after a minute's work."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK | os.X_OK):
        raise RefusalError(
            f"Cannot write a report in {folder}: {existing} is not a folder that can be written "
            "to. Name another with --out."
        )
    if not complete and holds_complete_report(folder):
        raise RefusalError(
            f"{folder} holds a complete report, which a selection of claims would replace. "
            "Name another folder with --out."
        )


def _write(report: Report, folder: Path) -> None:
    from legdiff_verify.report._pages import pages  # matplotlib is slow to load

    files = pages(list(report.results.values()), whole=report.complete)
    files[JSON_FILE] = f"{json.dumps(report.to_json(), indent=2, ensure_ascii=False)}\n".encode()
    files["proofs.json"] = proofs_file(report.results.values())
    for name, content in files.items():
        path = folder / name
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise RefusalError(
                f"Cannot make the folder {path.parent}: {error.strerror}."
            ) from error
        with atomic_write(path) as stream:
            stream.write(content)
