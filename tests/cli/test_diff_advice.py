"""Flags, and the options that messages suggest: each is pasted back as a shell would read it."""

import re
import shlex
from pathlib import Path

import numpy as np
import openpyxl
import pytest

X, Y = (axis.ravel() for axis in np.meshgrid(np.arange(8.0), np.arange(6.0)))
U = 1.5 + X * Y / 4
BAD = np.isin(np.arange(48), [9, 20, 47])
QUICK = "--method", "cross", "--n", "3"  # Where the fit does not matter.


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def follow(cli):
    """Run diff with these options, and again with those that it suggests."""

    def run(*given):
        command = ["diff", "data", "--order", "1,0", "--json", *given]
        said = cli(*command).err
        advice = re.findall(
            r'as in (--.*?)\.(?: |$)|(--valid "[^"]*")|(--columns \S+) for', said, re.M
        )
        assert advice, said
        done = cli(*command, *shlex.split(" ".join(map("".join, advice))))
        assert done.status == 0, (said, done.err)
        return done.json

    return run


def save(header, *columns):
    rows = (",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))
    Path("data").write_text(f"{header}\n" + "".join(rows))


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("CHC", np.arange(48) % 2 + 1, -1),
        ("Vector type [-]", 1, 2),
        ("isValid", 1, 0),
        ("mask", 0, 1),
        ("mask", 1, 0),
        ("STATUS_FLAG", 4, 26),
        ("sigma", U / 100, -1),
        ("valid", "True", "False"),
        ("status", "ok", "lost"),
        ("QualityFlag", 0, 64),
        ("flag", "", "1"),
        ("status", "", "lost"),
        ("valid", "1", ""),
        ("use", "yes", "no"),
        ("region", 255, 0),
        ("$k`", 0, 1),
        (None, 0, 1),
    ],
)
def test_a_column_of_flags_is_named_with_the_condition_that_applies_it(follow, name, good, bad):
    save(f"x,y,u,v,{name}" if name else "", X, Y, np.where(BAD, 0, U), -U, np.where(BAD, bad, good))
    for summary in (follow(*QUICK), follow(*QUICK, "--columns", "1,2,3")):
        assert (summary["samples"], summary["missing"], summary["warnings"]) == (45, 3, [])


def test_conditions_add_up_and_may_crop(cli):
    save("id,x,y,u,flag", range(48), X, Y, np.where(BAD, "oops", U), BAD * 1)
    run = cli(*shlex.split("diff data --order 1,0 --json --valid flag=0 --valid 'x <= 5'"))
    assert (run.json["x"]["last"], run.json["samples"], run.json["warnings"]) == (5, 34, [])


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("--valid flag", "takes one comparison"),
        ("--valid '0 < x < 3'", "takes one comparison"),
        ("--valid 'flog > 0'", "no column 'flog'"),
        ("--valid 'flag > 5'", "flag takes the values 0, 1"),
        ("--valid 'flag == __import__'", "holds numbers"),
        ("--select 'flag>0'", "NAME=VALUE"),
    ],
)
def test_a_bad_condition_is_refused(cli, option, message):
    save("x,y,u,flag", X, Y, U, BAD * 1)
    run = cli("diff", "data", "--order", "1,0", *shlex.split(option))
    assert (run.status, message in run.err) == (2, True)


def test_the_suggested_value_is_no_constant_and_no_counter(follow):
    save("", X, Y, X * 0 + 500, np.arange(48), U, -U)
    assert follow()["value"] == "column 5"


def test_one_message_settles_the_columns_and_the_frame(follow):
    columns = (np.r_[each, each] for each in (X, Y))
    save(
        "pos x,pos y,time (s),u (m/s),u (px)",
        *columns,
        np.repeat([0.1, 0.2], 48),
        *[np.r_[U, -U]] * 2,
    )
    assert "time = 0.1" in " ".join(follow()["notes"])


def test_one_message_settles_two_further_dimensions(follow):
    t, z = np.repeat([[1, 2, 1, 2], [50, 50, 60, 60]], 48, axis=1) / 4
    save("x,y,u,t,z", *(np.tile(each, 4) for each in (X, Y)), np.tile(U, 4) * t * z, t, z)
    assert follow(*QUICK)["samples"] == 48


def test_lengths_are_suggested_before_indices_and_pixels(follow):
    save("I,J,X (pix),Y (pix),X (mm),Y (mm),U,V", X, Y, X * 16, Y * 16, X / 2, Y / 2, U, -U)
    for summary in (follow(*QUICK), follow(*QUICK, "--columns", "U")):
        assert (summary["x"]["name"], summary["value"]) == ("X (mm)", "U")


def test_scattered_columns_are_named_as_any_others(follow):
    strike, maturity = np.random.default_rng(0).random((2, 60))
    save("Strike,Maturity,Price,Vol", strike, maturity, strike * maturity, strike)
    summary = follow()
    assert (summary["y"]["name"], summary["value"], summary["samples"]) == ("Maturity", "Price", 60)


def test_one_message_settles_the_variable_its_slice_and_its_axes(follow):
    stack = np.stack([U.reshape(6, 8)] * 3)
    with Path("data").open("wb") as stream:
        np.savez(stream, r=X[:8], s=Y[::8], **{"wind speed": stack, "other": stack})
    assert follow()["value"] == "wind speed"


def test_one_message_settles_the_sheet_and_its_columns(follow):
    book = openpyxl.Workbook()
    book.active.title = "Run 1"
    for sheet in (book.active, book.create_sheet("Run 2")):
        for row in np.c_[X, Y, U, -U].tolist():
            sheet.append(row)
    book.save("data")
    assert follow()["format"] == "Excel, sheet Run 1"


def test_advice_that_would_fail_says_so_at_once(cli):
    save("x,y,u,v", X, Y, np.where(BAD, "No Signal", U), U)
    said = cli("diff", "data", "--order", "1,0").err
    assert re.search(r'With --columns x,y,u: .*line 11.* --missing "No Signal"', said)
