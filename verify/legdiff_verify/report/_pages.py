"""The report for people: Markdown with its images beside it, and one self-contained page."""

import base64
import re
from collections.abc import Iterator, Sequence
from typing import Any

import jinja2
import sympy as sp
from markupsafe import Markup

from legdiff_verify.claims import Figure, Table
from legdiff_verify.claims.internal import HOLDS
from legdiff_verify.report import _outline
from legdiff_verify.report._derivations import axioms_of, is_derived
from legdiff_verify.report._figures import Image, draw
from legdiff_verify.report._font import embedded_font
from legdiff_verify.report._result import Result
from legdiff_verify.report._typeset import Formula, glossary

_VERDICTS = {
    "proved": "True for every value in the stated range, infinite ones included. Each such "
    "claim says what it rests on: the axioms of a replayed derivation, or a decision procedure and "
    "named classical facts.",
    "checked": "True on a stated finite range, in a stated arithmetic. It is evidence, not proof.",
    "refuted": "False, with a counterexample. The mended statement is a claim of its own.",
    "reproduced": "Our figure agrees with the published one, within the stated tolerance.",
    "not-reproduced": "Our figure does not agree with the published one.",
    "undecided": "None of these. It never counts as a pass.",
}
_KINDS = {
    "result": "result as printed",
    "proof step": "step of a proof",
    "mended": "mended statement",
    "supplement": "not stated in the paper",
    "number": "published number",
    "code": "legdiff's code",
}
_MEDIA_TYPES = {"svg": "image/svg+xml", "png": "image/png"}
# What Markdown would read as markup: anywhere, and at the start of a line.
_MARKUP = re.compile(
    r"[\\`*\[\]|$~]|<(?![ =])|&(?=[#\w])|(?<![^\W_])_|_(?![^\W_])"
    r"|(?:^|(?<=^ ))(?:[#>]|[-+=](?![\d.]))"
)


def pages(results: Sequence[Result], *, whole: bool) -> dict[str, bytes]:
    """Each file's content by its relative path. `whole` says that no claim was left out."""
    figures = [e for result in results for e in result.exhibits if isinstance(e, Figure)]
    files: dict[str, Image] = {}
    panels: dict[int, dict[str, Image]] = {}
    for figure in figures:
        panels[id(figure)] = dict(_named(figure, taken=files))
        files |= panels[id(figure)]

    context = {
        "whole": whole,
        "results": {result.id: result for result in results},
        "tally": _outline.tally(results),
        "findings": _outline.findings(results),
        "standings": (standings := _outline.standings(results)),
        "standing_tally": _outline.tally(standings),
        "sections": _outline.sections(results),
        "glossary": glossary(_formulas(results)),
        "axioms": axioms_of(results),
        "panels": lambda figure: panels[id(figure)],
        "verdicts": _VERDICTS,
        "kinds": _KINDS,
        "holds": HOLDS,
    }
    page = _render("verification.html.jinja", context, autoescape=True)
    return {path: image.content for path, image in files.items()} | {
        "verification.md": _render("verification.md.jinja", context, finalize=_markdown).encode(),
        "verification.html": page.replace("FONT_URI", embedded_font(page), 1).encode(),
    }


def _named(figure: Figure, *, taken: dict[str, Image]) -> Iterator[tuple[str, Image]]:
    stem = _slug(figure.name)
    while any(f"figures/{stem}-1.{suffix}" in taken for suffix in _MEDIA_TYPES):
        stem += "-again"
    for number, image in enumerate(draw(figure), start=1):
        yield f"figures/{stem}-{number}.{image.suffix}", image


def _formulas(results: Sequence[Result]) -> Iterator[Formula]:
    for result in results:
        for printed in (result.statement, result.near_miss and result.near_miss.statement):
            if printed:
                yield from (printed.formula, *printed.where)


def _render(template: str, context: dict[str, Any], **escaping: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("legdiff_verify.report"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **escaping,
    )
    environment.filters |= {
        "slug": _slug,
        "data_uri": _data_uri,
        "fenced": _fenced,
        "stacked": _stacked,
        "symbol": _symbol,
    }
    environment.tests["table"] = lambda exhibit: isinstance(exhibit, Table)
    environment.tests["derived"] = is_derived
    return environment.get_template(template).render(context)


def _slug(text: str) -> str:
    return re.sub(r"[^\w.-]+", "-", text).strip("-.")


def _symbol(name: str) -> str:
    """mu_1 as μ₁."""
    return str(sp.pretty(sp.Symbol(name), use_unicode=True))


def _data_uri(image: Image) -> str:
    return f"data:{_MEDIA_TYPES[image.suffix]};base64,{base64.b64encode(image.content).decode()}"


def _markdown(value: object) -> str:
    """Escape all that a template prints, as Jinja does for HTML, unless it is marked `safe`."""
    if isinstance(value, Markup):
        return value
    return _MARKUP.sub(r"\\\g<0>", re.sub(r"\s+", " ", str(value)))


def _stacked(latex: str) -> list[str]:
    """The lines of a long formula, a clause on each: a code host would not wrap it."""
    clauses = re.split(r"(?:\\quad|\\\\) (?=\\text\{(?:and|then)\})", latex)
    pairs = (("{", "}"), (r"\left", r"\right"), (r"\begin", r"\end"))
    whole = all(clause.count(a) == clause.count(b) for clause in clauses for a, b in pairs)
    if (len(latex) < 200 and r"\\ \text{and}" not in latex) or len(clauses) == 1 or not whole:
        return [latex]
    return [r"\begin{gathered}", " \\\\{}\n".join(clauses), r"\end{gathered}"]


def _fenced(lines: Sequence[str], language: str) -> Markup:
    """A code block whose fence is longer than any run of backticks inside it."""
    text = "\n".join(lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return Markup(f"{fence}{language}\n{text}\n{fence}")
