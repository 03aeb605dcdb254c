import re

import pytest

SUFFIXES = {"c": "c", "fortran": "f90", "python": "py"}


@pytest.mark.parametrize(
    "command",
    [
        "gauss 7",
        "gauss 7 --csv --round float32",
        "gauss 200 --node 1,9 --source python",
        "gauss 6 --json",
        "gauss 1 --interval 1/3,e --source c",
        "lobatto 3 --source fortran",
        "lobatto 6 --interval 0,2*pi",
        "lobatto 140 --digits 9 --source c",
        "radau 5 --end right --interval 2,e --csv",
        "radau 4 --round float64 --source fortran",
        "radau 6 --round float32 --interval 0,1 --source c",
        "matrix 4 --csv",
        "matrix 5 --nodes lobatto --order 2 --interval 2,5",
        "matrix 4 --nodes radau --source fortran",
        "matrix 3 --round float32 --interval 0,e --source python",
        "phi 0:5 -1:1:1/3 --order 0:1 --csv",
        "P 3:5 0.3,1/7 --m -1:2 --round float64",
        "phi 3:4 0.3 --m 1 --source c",
        "coefficient exp(x) 0:3 --interval 0,2 --source fortran",
        "coefficient x*exp(y) 1 0:2 --classical --source python",
    ],
)
def test_what_ref_writes_reads_back_as_right_but_not_with_a_digit_changed(cli, tmp_path, command):
    words = command.split()
    text, path = cli("ref", *words).out, tmp_path / f"table.{SUFFIXES.get(words[-1], 'txt')}"
    path = path.with_suffix(".json") if "--json" in words else path
    path.write_text(text)
    run = cli("ref", "compare", path)
    assert run.status == 0, run
    assert "--round" not in words or "correctly rounded" in run.err
    at = list(re.finditer(r"\.\d{5}", text))[-1].end() - 1
    path.write_text(text[:at] + str((int(text[at]) + 3) % 10) + text[at + 1 :])
    run = cli("ref", "compare", path, "--json")
    line = text[:at].count("\n") + 1
    assert (run.status, run.json[0]["line"], run.json[1]["right"]) == (1, line, True)


def test_the_summary_gives_the_ulps_that_would_be_accepted(cli, tmp_path):
    path = tmp_path / "rule.csv"
    path.write_text("x,w\n-0x1.279a74590331ep-1,1\n0x1.279a74590331cp-1,1\n")
    run = cli("ref", "compare", path)
    (ulps,) = re.findall(r"largest error is ([\d.]+) ulps", run.err)
    assert (run.status, 1 < float(ulps) < 2) == (1, True)
    assert cli("ref", "compare", path, "--ulps", ulps).status == 0
    assert cli("ref", "compare", path, "--ulps", 1).status == 1


def test_an_unknown_array_among_rules_gets_status_three(cli, tmp_path):
    path = tmp_path / "rules.py"
    path.write_text("x2 = [-0.5773502692, 0.5773502692]\nx3 = [0.2588190451, 0.9659258263]\n")
    assert cli("ref", "compare", path).status == 3


@pytest.mark.parametrize(
    "option",
    [
        "--ulps -1",
        "--ulps nan",
        "--rule kronrod",
        "--interval 1,0",
        "--interval 1",
        "--source ada",
        "--precision half",
        "--weight-sum 0",
    ],
)
def test_a_bad_option_is_named(cli, tmp_path, option):
    (tmp_path / "rule.csv").write_text("x,w\n0,2\n")
    run = cli("ref", "compare", tmp_path / "rule.csv", *option.split())
    assert (run.status, run.out) == (2, "")
    assert option.split()[0] in run.err
