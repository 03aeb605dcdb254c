"""Read the arrays of a program as whatever they hold: rules, matrices or tables of values."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from legdiff_verify._compare import _source
from legdiff_verify._compare._columns import Record
from legdiff_verify._compare._literals import FLOAT_DIGITS, Literal
from legdiff_verify._compare._matrices import read_matrix
from legdiff_verify._compare._request import Findings, Request, listed
from legdiff_verify._compare._rules import _programs, _tables
from legdiff_verify._compare._source import Array, Program
from legdiff_verify._compare._table import read_cells
from legdiff_verify._compare._text import Sheet
from legdiff_verify._compare._values import read_values
from legdiff_verify._errors import RefusalError

MAX_LENGTH = 20_000_000

# The comments that `legdiff ref --source` writes above its arrays.
_INTERVAL = r" on \[(?P<a>[^],]+), (?P<b>[^],]+)\]"
_RULE = re.compile(
    r"(?:matrix of order (?P<order>\d{1,2}) on the nodes of the )?"
    rf"(?P<n>\d{{1,7}})-point (?P<rule>(?:right )?Gauss-\w+) rule{_INTERVAL}"
)
_VALUES = {
    "values": re.compile(r"Values of (?P<basis>P|phi)_k\(x\)"),
    "coefficients": re.compile(
        rf"Coefficients of (?P<basis>P|phi)_k.*? in f = (?P<f>.+){_INTERVAL}"
    ),
    "sums": re.compile(r"The nested sum B"),
}
_NEEDED = {"values": {"k", "x"}, "coefficients": {"k"}, "sums": {"k", "l", "r"}}


def read_program(lines: Sequence[str], language: str, request: Request) -> Findings:
    if sum(map(len, lines)) > MAX_LENGTH:
        raise RefusalError(
            f"{request.source} is past the limit of {MAX_LENGTH // 10**6} MB of source."
        )
    program = _source.read(lines, language)
    if request.columns is not None:
        return read_cells(_sheet(program, len(request.columns), request), request)
    findings, taken = Findings(), set[Array]()
    for before, array in zip([None, *program.arrays], program.arrays, strict=False):
        taken.update(
            _read_values(array, program, request, findings)
            or _read_matrix(before, array, request, findings)
            or _read_some_nodes(before, array, program, request, findings)
        )
    rest = [(array, _stated(array, request)) for array in program.arrays if array not in taken]
    judged = {each.token for array in taken for each in array.entries.values()}
    numbers = [each for each in program.numbers if each.token not in judged]
    _programs.read_rules(rest, numbers, request, findings)
    if not any(findings.groups):
        raise RefusalError(
            f"Found no Gauss, Lobatto or Radau rule in {request.source}, read as {language}. "
            "For a rule on another interval give --interval A,B; for an array whose rows are a "
            "table, give --columns, as in n,x,value."
        )
    _note_single_precision(findings, language)
    if program.unparted:
        findings.undecided.append(
            f"line {listed(program.unparted)}, where numbers have no comma between them"
        )
    return findings


def _stated(array: Array, request: Request) -> Request:
    """An array such as lobatto_5_nodes, under the title of its rule, is taken at its word."""
    title = _RULE.search(array.comment)
    if not title or not re.search(rf"(?i)_{title['n']}_(nodes|weights|matrix)$", array.name):
        return request
    return replace(
        request,
        rule=request.rule or title["rule"],
        interval=request.interval or (title["a"], title["b"]),
        size=int(title["n"]),
    )


def _arguments(literal: Literal, program: Program) -> dict[str, str]:
    """From a comment such as k=3 x=1/2 after the number."""
    return dict(re.findall(r"(\w+)=(\S+)", program.remarks.get(literal.line, "")))


def _read_values(
    array: Array, program: Program, request: Request, findings: Findings
) -> list[Array]:
    for layout, pattern in _VALUES.items():
        rows = (
            [(each, _arguments(each, program)) for each in array.entries.values()]
            if (title := pattern.search(array.comment))
            else []
        )
        if title and rows and all(_NEEDED[layout] <= given.keys() for _, given in rows):
            stated = title.groupdict()
            request = replace(request, basis=request.basis or stated.pop("basis", None))
            records = [
                Record(
                    each.line,
                    layout,
                    stated
                    | {"n": given["k"], "order": given.get("r", "0")}
                    | given
                    | {"value": each.text},
                    literals={"value": each},
                )
                for each, given in rows
            ]
            read_values(records, request, findings)
            return [array]
    return []


def _read_some_nodes(
    nodes: Array | None, weights: Array, program: Program, request: Request, findings: Findings
) -> list[Array]:
    """Single nodes of a rule, each with its number in a comment."""
    request = _stated(weights, request)
    if (
        nodes is None
        or request.size is None
        or nodes.name != weights.name.replace("weights", "nodes")
        or len(nodes.entries) != len(weights.entries)
    ):
        return []
    records = []
    for node, weight in zip(nodes.entries.values(), weights.entries.values(), strict=True):
        if "k" not in (given := _arguments(node, program)):
            return []
        cells = {
            "n": str(request.size),
            "index": given["k"],
            "node": node.text,
            "weight": weight.text,
        }
        records.append(Record(node.line, "rules", cells, literals={"node": node, "weight": weight}))
    _tables.read_rules(records, replace(request, partial=True), findings)
    return [nodes, weights]


def _rows(array: Array) -> list[list[Literal]]:
    rows = defaultdict(list)
    for path, literal in array.entries.items():
        rows[path[:-1]].append((path[-1], literal))
    return [
        [literal for _, literal in sorted(row, key=lambda each: str(each[0]).rjust(20))]
        for _, row in sorted(rows.items(), key=lambda row: [str(key).rjust(20) for key in row[0]])
    ]


def _read_matrix(
    before: Array | None, array: Array, request: Request, findings: Findings
) -> list[Array]:
    rows, request = _rows(array), _stated(array, request)
    title = _RULE.search(array.comment)
    if not (request.size and title and title["order"] and array.name.endswith("matrix")):
        return (
            [array]
            if len(rows) > 2 and read_matrix(rows, None, request, findings, name=array.name)
            else []
        )
    pair = (
        [before, array]
        if before and before.name == array.name.replace("matrix", "nodes")
        else [array]
    )
    nodes = list(pair[0].entries.values()) if len(pair) > 1 else None
    if not read_matrix(rows, nodes, request, findings, order=int(title["order"]), name=array.name):
        with request.located(array.line):
            raise RefusalError(f"{array.name} is not square, with a row for each of its nodes.")
    return pair


def _sheet(program: Program, width: int, request: Request) -> Sheet:
    """The rows of that many numbers, in all the arrays."""
    rows = [
        row
        for array in program.arrays
        if not array.scattered
        for row in _rows(array)
        if len(row) == width
        and any(each.text for each in row)
        and len(next(iter(array.entries))) > 1
    ]
    if not rows:
        raise RefusalError(
            f"No array in {request.source} has rows of {width} numbers, as --columns says."
        )
    return Sheet(None, [(row[0].line, [each.text for each in row]) for row in rows])


def _note_single_precision(findings: Findings, language: str) -> None:
    """The commonest way to lose half the digits of a right table."""
    lines = [
        entry.given.line
        for group in findings.groups
        for entry in group
        if entry.given.single
        and entry.given.printed > FLOAT_DIGITS
        and entry.given.precision != "float32"
    ]
    if lines:
        cause = (
            "A Fortran literal with no kind, such as d0 or _real64, is rounded to single precision "
            "unless the compiler is told otherwise."
            if language == "fortran"
            else "A literal with the suffix f is rounded to single precision, even in a double."
        )
        findings.notes.append(f"{cause} See line {listed(sorted(lines))}.")
