"""The report for programs."""

from typing import Any

from legdiff_verify.claims import Table
from legdiff_verify.report._result import NearMiss, Result

FORMAT = 1


def entry(result: Result) -> dict[str, Any]:
    """One claim of `verification.json`. Figures are left out: their raw floats vary by machine."""
    statement = result.statement
    return {
        "id": result.id,
        "source": list(result.source),
        "title": result.title,
        "kind": result.kind,
        "statement": statement.formula.text if statement else "",
        "range": statement.range if statement else "",
        "verdict": result.verdict,
        "evidence": result.evidence,
        "counterexample": None if result.counterexample is None else dict(result.counterexample),
        "correction": result.correction,
        "near_miss": result.near_miss and _near_miss(result.near_miss),
        "note": result.note,
        "rests_on": list(result.rests_on),
        "certificate": list(result.certificate),
        "tables": [_table(table) for table in result.exhibits if isinstance(table, Table)],
    }


def _near_miss(miss: NearMiss) -> dict[str, str]:
    return {
        "change": miss.change,
        "statement": miss.statement.formula.text,
        "range": miss.statement.range,
        "verdict": miss.verdict,
        "evidence": miss.evidence,
    }


def _table(table: Table) -> dict[str, Any]:
    return {
        "caption": table.caption,
        "header": list(table.header),
        "rows": [list(row) for row in table.rows],
    }
