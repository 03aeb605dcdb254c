import math
import re
from dataclasses import asdict

import pytest

import legdiff

EXAMPLE = ("plan", "--order", "2,0", "--mu", "7,7", "--delta", "1e-10")


def test_json_is_the_librarys_plan(cli):
    run = cli(*EXAMPLE, "--s", "3/2", "--p", "inf", "--metric", "L2", "--norm", "4", "--json")
    plan = legdiff.plan(delta=1e-10, order=(2, 0), mu=7, s=1.5, p=math.inf, metric="L2", norm=4)
    assert (run.status, run.json) == (0, asdict(plan))


@pytest.mark.parametrize("n", range(20, 26))
def test_text_gives_the_exact_gamma_and_a_bound_rounded_up(cli, n):
    options = (*EXAMPLE, "--gamma", "4/3", "--n", n)
    text, bound = cli(*options).out, cli(*options, "--json").json["bound"]
    assert f"n      {n}\ngamma  4/3\n" in text
    assert bound <= float(re.search(r"bound +(\S+)", text)[1]) <= 1.001 * bound


def test_text_says_when_the_axes_are_exchanged(cli):
    run = cli(*EXAMPLE, "--order", "1,2", "--gamma", "0.75")
    assert "gamma  0.75 (the axes exchanged: j k^(4/3) <= n)\n" in run.out


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--mu", "4.5", "Theorem 4.3 needs mu1 > 2r - 1/s + 3/2 = 5, and mu1 is 4.5."),
        ("--mu", "7,7,7", "--mu takes two numbers"),
        ("--order", "0,0", "r >= 1"),
        ("--order", "1,3", "needs mu2 > 2 r2 - 1/s + 3/2 = 7 in C"),
        ("--order", "2", "as in --order 2,0"),
        ("--order", "1.5,0", "whole numbers"),
        ("--delta", "-1e-8", "0 < delta"),
        ("--delta", "nan", "--delta: "),
        ("--delta", "inf", "delta must be a finite number"),
        ("--n", "inf", "whole numbers"),
        ("--s", "inf", "s < inf"),
    ],
)
def test_bad_input_gets_its_cause_and_status_2(cli, option, value, message):
    run = cli(*EXAMPLE, option, value)
    assert (run.status, run.out) == (2, "")
    assert message in run.err
