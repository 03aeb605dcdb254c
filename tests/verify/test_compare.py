import math
from decimal import Decimal

import pytest

from legdiff_verify._compare import compare, right_digits
from legdiff_verify._errors import RefusalError


@pytest.fixture
def compared(tmp_path):
    def run(text, **options):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return compare(tmp_path / "table.csv", **options)

    return run


@pytest.mark.parametrize(
    ("given", "true", "printed", "digits"),
    [
        ("0.6667", "0.666666667", 4, 4),
        ("0.6666", "0.666666667", 4, 4),
        ("0.6668", "0.666666667", 4, 3),
        ("0.6966", "0.666666667", 4, 1),
        ("-0.6667", "0.666666667", 4, 0),
        ("1.000", "0.99999", 4, 4),
        ("1e-17", "0", 1, 0),
        ("0", "0.3", 1, 0),
        ("0.000", "0.0002", 4, 4),
        ("NaN", "0.3", 1, 0),
    ],
)
def test_right_digits_are_counted_from_the_error(given, true, printed, digits):
    assert right_digits(Decimal(given), Decimal(true), printed) == digits


def test_the_worst_row_comes_first(compared):
    table = "n,x,value\n2,0.5,-0.125\n3,0.1,-0.147500300\n2,1/3,-0.3433333\n4,0,nan\n"
    result = compared(table)
    assert [(row.line, row.digits, row.right) for row in result.rows] == [
        (5, 0, False),
        (4, 1, False),
        (3, 6, False),
        (2, 3, True),
    ]
    assert [row.right for row in compared(table, digits=6).rows] == [False, False, True, True]


NODE, HALF_ROOT = f"{math.sqrt(0.6):.12f}", f"{math.sqrt(0.5):.12f}"


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        ("# mine\nDegree;x;P_n(x)\n2;0,5;-0,125\n3;-1;-1\n", "classical"),
        (f"k x order value\n0 0.3 0 {HALF_ROOT}\n1 0.3 1 1.2247\n", "orthonormal"),
        (f"n,node,weight\n3,0,0.888889\n3,{NODE},0.555556\n", "nearest"),
        (f"x_i,w_i\n-{NODE},0.5556\n0,0.8889\n{NODE},0.5556\n", "nearest"),
        (f"n,k,node,weight\n3,1,-{NODE},0.5556\n3,2,0,0.8889\n", "from 1, ascending"),
        (f"n,i,x,w\n3,0,{NODE},0.5556\n3,1,0,0.8889\n", "from 0, descending"),
        ('f,n,value\n"max(x,0)",1,0.5\nexp(x),0,1.17520119\n', "classical"),
        ("f,k,j,coefficient\nx*y,1,1,0.666667\n", "orthonormal"),
    ],
)
def test_a_layout_is_understood_from_its_header(compared, text, reading):
    result = compared(text)
    assert result.right
    assert reading in result.reading


def test_a_rule_is_judged_by_its_worse_column(compared):
    (row,) = compared(f"n,node,weight\n3,{NODE},0.555565555556\n").rows
    assert (row.what, row.digits, row.right) == ("weight 3 of 3", 4, False)


def test_options_settle_columns_and_basis(compared):
    assert compared("2,0.5,-0.125\n", columns=["n", "x", "value"]).right
    assert not compared("n,x,value\n2,0.5,-0.125\n", basis="phi").right


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2,0.5,-0.125\n", "--columns"),
        ("a,b,c\n2,0.5,-0.125\n", "Cannot tell"),
        ("n,k,x,value\n2,2,0.5,-0.125\n", "could each be n"),
        ("n,x,value\n2,0.5,-0.125\n2.5,0.5,0.1\n", "line 3: n must be a whole number"),
        ("node,weight\n0,0.8889\n0.7746,0.5556\n", "need a column n"),
    ],
)
def test_an_unclear_table_is_refused(compared, text, cause):
    with pytest.raises(RefusalError, match=cause):
        compared(text)
