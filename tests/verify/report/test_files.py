import json
import re
from html.parser import HTMLParser

import numpy as np
import pytest
import sympy as sp
from markdown_it import MarkdownIt

from legdiff import InputError
from legdiff_verify.claims import Claim, Curve, Figure, Outcome, Plot, Statement, Table, Trial
from legdiff_verify.claims._exhibits import Field
from legdiff_verify.report import verify
from legdiff_verify.report._outline import findings, standings
from legdiff_verify.report._pages import pages

k = sp.Symbol("k")
ODD = "# <b>a|b</b> *c* _d_ `e` ``` [f](g) $h$ &amp; \\ {{ 1 }} <=\n- i"


def fixed(id, verdict, *, source="Lemma 3.1", kind="result", text="Text.", exhibits=()):
    """A claim whose check answers `verdict`, and rejects the near miss."""
    statement = Statement(k >= 0, [k >= 1], text)

    def check(given):
        answer = verdict if given is statement else "refuted"
        return Outcome(answer, text, [text], {"k": 1, text: text}, exhibits)

    trial = Trial(statement, check, Statement(k >= 2), text)
    return Claim(id, [source], text, lambda: trial, kind, text)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [found[attribute] for _, found in self.tags if attribute in found]


def read(folder):
    """The page, and the Markdown as a code host would draw it."""
    markdown = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    return (
        Page((folder / "verification.html").read_text("utf-8")),
        Page(markdown.render((folder / "verification.md").read_text("utf-8"))),
    )


def sample(text):
    curves = Curve(text, (1, 10, 100), (1, 0, 1e-9)), Curve("", (1, 100), (1, 2), "guide")
    panels = Plot(text, text, text, curves), Field(text, np.eye(3))
    exhibits = Table(text, (text, "b"), ((text, text),)), Figure("../up", text, panels)
    return [
        fixed("holds", "proved", source=text, text=text, exhibits=exhibits),
        fixed("fails", "refuted", text=text, exhibits=[Figure("../up", text, panels[:1])]),
    ]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report") / "new" / "folder"
    verify(*sample(ODD), out=folder)
    return folder


def test_text_stays_text(folder, tmp_path):
    verify(*sample("marker"), out=tmp_path)
    for odd, plain in zip(read(folder), read(tmp_path), strict=True):
        assert [tag for tag, _ in odd.tags] == [tag for tag, _ in plain.tags]
        assert odd.text.split() == plain.text.replace("marker", ODD).split()


def test_the_page_needs_nothing_else_and_its_links_lead_somewhere(folder):
    page, _ = read(folder)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert [source[:11] for source in page.values("src")] == ["data:image/"] * 3
    assert set(page.values("href")) <= {f"#{id}" for id in page.values("id")}


def test_each_image_of_the_markdown_is_its_own_file_inside_the_folder(folder):
    _, markdown = read(folder)
    written = [path.relative_to(folder).as_posix() for path in folder.glob("figures/*")]
    assert sorted(markdown.values("src")) == sorted(written)
    assert len(written) == 3


def test_a_second_run_writes_the_same_bytes(folder, tmp_path):
    verify(*sample(ODD), out=tmp_path)
    for path in folder.rglob("*.*"):
        assert path.read_bytes() == (tmp_path / path.relative_to(folder)).read_bytes(), path


def test_the_json_has_the_promised_keys(folder):
    report = json.loads((folder / "verification.json").read_bytes())
    fails, holds = report["claims"]
    assert (report["format"], report["complete"]) == (1, False)
    assert fails["counterexample"]["k"] == 1
    assert (
        holds.items()
        >= {
            "id": "holds",
            "source": [ODD],
            "statement": "k >= 0",
            "range": f"k >= 1; {ODD}",
            "verdict": "proved",
            "evidence": ODD,
            "counterexample": None,
            "correction": None,
        }.items()
    )


@pytest.mark.parametrize(
    ("claims", "status"),
    [
        ([("refuted", "result"), ("not-reproduced", "number"), ("checked", "code")], 0),
        ([("proved", "result"), ("undecided", "result")], 3),
        ([("refuted", "code"), ("undecided", "result")], 1),
    ],
)
def test_only_our_own_faults_and_open_claims_change_the_status(claims, status):
    made = [fixed(f"{verdict}-{kind}", verdict, kind=kind) for verdict, kind in claims]
    assert verify(*made).status == status


def test_a_statement_takes_its_weakest_part_and_not_its_proofs_faults():
    report = verify(
        fixed("a", "proved"),
        fixed("b", "checked"),
        fixed("c", "refuted", kind="proof step"),
        fixed("d", "refuted", source="Theorem 5.5 a)"),
        fixed("e", "proved", source="Theorem 5.5", kind="mended"),
        fixed("f", "proved", source="Lemma 3.12"),
    )
    results = list(report.results.values())
    verdicts = {
        standing.name: (standing.verdict, len(standing.parts)) for standing in standings(results)
    }
    assert verdicts == {"Lemma 3.1": ("checked", 2), "Theorem 5.5": ("refuted", 1)}
    assert [[r.id for r in group] for group in findings(results).values()] == [["d"], ["c"]]
    summary = pages(results, whole=True)["verification.md"].decode()
    assert re.search(r"\(all checked on finite ranges\) and 1 is refuted as printed", summary)
    assert "has a mended form" not in summary


def test_a_claim_that_cannot_be_stated_is_still_reported(tmp_path):
    verify(Claim("broken", [], "A title.", lambda: 1 / 0), out=tmp_path)
    assert all("ZeroDivisionError" in page.text for page in read(tmp_path))


def test_a_list_of_ids_gets_advice():
    with pytest.raises(InputError, match=r"verify\(\*ids\)"):
        verify(["table-2"])
