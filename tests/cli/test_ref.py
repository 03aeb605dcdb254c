import csv
import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ("P 80 -4/5 --digits 17", "0.084087303377028722"),
        ("P 1 -1e-8", "-1e-8"),
        ("P --order 2 3 -1", "-15"),
        ("phi 0 -0.5 --digits 3", "0.707"),
        ("coefficient -x^2 0 --classical --digits 2", "-0.33"),
        ("coefficient x*y 1 1 --classical", "1"),
        ("B 6 0 4", "157.5"),
        ("P 2 -0.6 --m 1", "1.44"),
        ("P 2 -0.6 --m -1", "-0.24"),
        ("P 1 1/3 --round float32", "0.33333334"),
        ("coefficient x 0 --interval -3,-1 --classical", "-2"),
        ("constant c-tilde mu1=1 s=1", "0.2"),
    ],
)
def test_a_value_is_the_first_line_and_a_string_in_json(cli, arguments, value):
    assert cli("ref", *arguments.split()).out.splitlines()[0] == value
    found = cli("ref", *arguments.split(), "--json").json
    assert (found["value"], found["certified"]) == (value, True)
    assert "exact" in found


def test_text_says_when_a_value_is_not_certified(cli):
    assert "not certified" in cli("ref", "coefficient", "log(1+x)", 1).out


def test_ranges_include_both_ends_in_every_format(cli):
    arguments = ("ref", "P", "1:2", "-1:0:1/2,1/3", "--digits", 3)
    rows = cli(*arguments, "--json").json
    assert [(row["k"], row["x"]) for row in rows] == [
        (k, x) for k in (1, 2) for x in ("-1", "-0.5", "0", "1/3")
    ]
    values = [row["value"] for row in rows]
    assert [
        row["value"] for row in csv.DictReader(cli(*arguments, "--csv").out.splitlines())
    ] == values
    assert [line.split()[3] for line in cli(*arguments).out.splitlines()[1:]] == values


def test_a_rule_ascends_and_single_nodes_count_from_one(cli):
    rule = cli("ref", "gauss", 3, "--digits", 4, "--json").json
    assert rule["nodes"] == ["-0.7746", "0", "0.7746"]
    assert rule["weights"] == ["0.5556", "0.8889", "0.5556"]
    assert cli("ref", "gauss", 3, "--node", 1, "--digits", 4, "--json").json["nodes"] == ["-0.7746"]


def test_every_rule_has_the_same_keys_and_a_matrix_its_nodes(cli):
    rules = [cli("ref", name, 2, "--json").json for name in ("gauss", "lobatto", "radau")]
    assert [list(rule) for rule in rules] == [["n", "nodes", "weights", "certified"]] * 3
    found = cli("ref", "matrix", 2, "--nodes", "radau", "--interval", "-2,1", "--json").json
    assert (found["nodes"], found["matrix"]) == (["-2", "0"], [["-0.5", "0.5"]] * 2)


def test_a_table_with_an_unsettled_entry_is_printed_with_status_three(cli):
    arguments = ("ref", "coefficient", "cos(pi*x) + 1e-5000", "0:2", "--digits", 3)
    run = cli(*arguments, "--json")
    assert (run.status, [row["value"] for row in run.json]) == (3, [None, "0", "-0.961"])
    assert [row["bound"] is None for row in run.json] == [False, True, True]
    assert "may be zero" in run.err
    assert cli(*arguments, "--source", "c").status == 2


def test_constants_are_listed(cli):
    assert "c-bar-sharp" in cli("ref", "constant").out
    assert cli("ref", "constant", "--list", "--json").json[0]["parameters"] == ["mu1", "s"]


@pytest.mark.parametrize(
    "arguments",
    [
        "P 3 nan",
        "P -1 0",
        "P 1.5 0",
        "P 3 9^9^9^9",
        "P 5:1 0",
        "P 0:1e9 0",
        "P 0:999 0:999",
        "P 3 0 --digits 0",
        "P 0:1 0 --csv --json",
        "gauss 5 --node 0",
        "gauss 5 --interval 1",
        "gauss 5 --interval 1,0",
        "gauss 5 --source rust",
        "gauss 5 --source c --json",
        "gauss 5 --round float64 --digits 9",
        "gauss 5 --source fortran --digits 200",
        "radau 5000 --time-limit 0.01",
        "P 999 9 --source c",
        "P 1 1e-999 --source c",
        "coefficient 1/x 0",
        "constant c-tilde mu1=1 s=1 round=2",
        "coefficient x*y 0",
        "constant c-bar 2",
        "compare no-such-file.csv",
    ],
)
def test_bad_input_gets_status_two_and_no_value(cli, arguments):
    run = cli("ref", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("legdiff: ")


def test_a_simple_look_up_loads_no_heavy_library():
    script = """
import contextlib, sys
from legdiff_cli import main
for line in ("P 80 4/5", "gauss 5", "B 6 0 4", "constant c-bar r=2 mu1=6 s=2",
             "coefficient exp(x) 60", "coefficient cos(x) 0:9", "coefficient abs(x-y) 1 1"):
    with contextlib.suppress(SystemExit):
        main(["ref", *line.split()])
print(sorted({"sympy", "scipy", "matplotlib", "flint"} & set(sys.modules)))
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert (run.stdout.splitlines()[-1], run.stderr) == ("['flint']", "")
