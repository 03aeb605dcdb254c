import math
from decimal import Decimal

import numpy as np
import pytest
from mpmath import legendre, mpf, workdps

from legdiff_verify._compare._accuracy import right_digits
from legdiff_verify._errors import RefusalError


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
        ("0.0", "0.03", 2, 0),
        ("1", "0.6", 1, 0),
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
        ("node,weight\n0,0.8889\n0.7746,0.5556\n", "one half"),
        ("i w x\n1 0.6521 -0.34\n2 0.6521 0.34\n3 0.3479 -0.8611\n4 0.3479 0.8611\n", "nearest"),
        ("n,x,w\n2,±0.57735,1\n3,0,8/9\n,±0.774597,5/9\n", "rules of 2, 3 nodes"),
        ("x w\n-0.57735 1\n0.57735 1\n\n-1 0.3333\n0 1.3333\n1 0.3333\n", "3-point Lobatto"),
        ("order,x,w\n2,-1,1/3\n2,0,4/3\n2,1,1/3\n", "3-point Lobatto"),
        ("x,w\n-0.333333,1.5\n1,0.5\n", "right Radau"),
        ("x,w\n2.63397460,1.5\n4.36602540,1.5\n", "on [2, 5]"),
        ("n,k,weight\n3,1,0.5556\n3,2,0.8889\n", "weights only"),
        ("x,P_2(x),P3,dP3,phi0\n0.5,-0.125,-0.4375,0.375,0.7071\n", "P and phi"),
        ("n,x=0.5,x=1\n2,-0.125,1\n3,-0.4375,1\n", "classical"),
        ("n,x,P,P'\n2,0.5,-0.125,1.5\n", "classical"),
        ("n,m,x,value\n2,1,0.5,-1.29904\n2,-2,0.5,0.09375\n", "Condon-Shortley"),
        ("n x value\n2 0.500 -0.125\n100 1.000 1\n", "classical"),
        ("n,x,value\n2,0x1p-1,-1.25×10^-1\n", "classical"),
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
        ("n,x,value\n2,0.5,\n", "no value to judge"),
        ("n,x,value\n2,0.5,±0.125\n", "line 2: The value"),
        ("k,value\n0,1.17520119\n", "--function"),
        ("n,alpha,x,value\n2,1,0.5,0.1875\n", "Jacobi"),
        ("x,P2\n,1\n1,1\n", "line 2: The x is empty"),
        ("n,x,w\n2000000,0.5,0.1\n", "limit is 1,000,000"),
        ("x,w\n17.2,3\n19.1,0.5\n31.7,8\n", "--interval A,B"),
        ("x,w\n-0.774597,0.277778\n0,0.444444\n0.774597,0.277778\n", "--weight-sum 1"),
        ("n,d,x,value\n2,0,0.5,-0.125\n2,1,0.5,1.5\n", "--columns n,order,x,value"),
        ("degree,order,x,value\n2,1,0.5,-1.29904\n", "--columns n,m,x,value"),
        ("n,m,x,value\n2,1,0.5,1.29904\n1,1,0.6,0.8\n", "--no-condon-shortley"),
        ("node,D_1,D_2,D_3\n-1,-1.5,2,-0.5\n1,0.5,-2,1.5\n", "has 3 rows"),
    ],
)
def test_an_unclear_table_is_refused(compared, text, cause):
    with pytest.raises(RefusalError, match=cause):
        compared(text)


def test_options_name_what_the_numbers_do_not_show(compared):
    assert compared("n,m,x,value\n2,1,0.5,1.29904\n", condon_shortley=False).right
    assert compared("k,value\n0,1.17520119\n", function="exp(x)").right
    assert compared("x,w\n-0.57735,0.5\n0.57735,0.5\n", weight_sum=1).right
    assert compared("x,w\n3,2\n", interval=(2, 4)).right
    simpson = "x,w\n-1,0.3333\n0,1.3333\n1,0.3333\n"
    assert compared(simpson, rule="lobatto").right
    assert not compared(simpson, rule="gauss").right
    assert not compared("x,w\n-1,1\n1,1\n", rule="gauss").right
    assert not compared(simpson, interval=(0, 1)).right


def test_an_interval_with_long_ends_is_asked_for(compared):
    c, h, x = math.e, math.sqrt(2), math.sqrt(0.6)
    rows = [f"{c + h * t:.10f},{h * w / 9:.10f}" for t, w in ((-x, 5), (0, 8), (x, 5))]
    with pytest.raises(RefusalError, match=r"about \[1.3040682.*--interval"):
        compared("\n".join(["x,w", *rows]))
    assert compared("\n".join(["x,w", *rows]), interval=("e - sqrt(2)", "e + sqrt(2)")).right


def test_a_short_entry_has_the_digits_asked_for_only_if_it_is_that_close(compared):
    rows = compared("x,w\n-0.7,0.5\n0,0.8\n0.7,0.5\n", digits=15).rows
    assert [(row.right, row.digits) for row in rows] == [(False, 1)] * 3
    (row,) = compared("n,x,value\n2,0.5,-0.125\n", digits=15).rows
    assert (row.right, row.digits) == (True, 3)


def test_an_entry_far_shorter_than_the_rest_of_its_rule_is_wrong(compared):
    result = compared(f"x,w\n-{NODE},5/9\n0,8/9\n0.8,5/9\n")
    assert [row.line for row in result.rows if not row.right] == [4]


@pytest.mark.parametrize(("middle", "right"), [("6.1e-17", True), ("6.1e-14", False)])
def test_the_error_of_a_node_counts_against_the_interval(compared, middle, right):
    x = math.sqrt(0.6)
    assert compared(f"x,w\n{-x},5/9\n{middle},8/9\n{x},5/9\n", digits=14).right == right


def test_a_node_that_is_there_twice_names_the_one_that_is_missing(compared):
    row = compared(f"x,w\n-{NODE},5/9\n{NODE},5/9\n{NODE},5/9\n").rows[0]
    assert not row.right
    assert "node 2 of 3 is missing" in row.note


def test_samples_of_a_rule_pass_but_a_rule_with_a_gap_needs_the_option(compared):
    gap = f"n,x,w\n3,-{NODE},5/9\n3,{NODE},5/9\n"
    assert not compared(gap).right
    assert compared(gap, partial=True).right
    assert "single nodes" in compared("n,k,node,weight\n10,10,0.973907,0.0666713\n").reading
    assert not compared("n,k,node,weight\n10,5,0.973907,0.0666713\n").right
    assert not compared("n,x,w\n4,0.339981,0.652145\n").right
    # Among whole rules, this is not half of the two-point rule but all that is left of it.
    whole = "4,±0.339981,0.652145\n4,±0.861136,0.347855\n"
    assert not compared(f"n,x,w\n2,0.57735,1\n{whole}").right


def test_an_empty_value_is_skipped_but_an_empty_weight_is_missing(compared):
    result = compared("n,x,value\n2,0.5,\n2,1,1\n")
    assert (result.right, len(result.rows)) == (True, 1)
    assert "line 2" in result.notes[0]
    assert not compared(f"x,w\n-{NODE},5/9\n0,\n{NODE},5/9\n").right


@pytest.mark.parametrize("steps", [0, 3, -2])
def test_ulps_are_those_of_the_stored_double(compared, steps):
    value = -0.4375 + steps * math.ulp(0.4375)
    for text in (value.hex(), repr(value)):
        table = f"n,x,value\n3,0.5,{text}\n"
        assert compared(table).rows[0].ulps == abs(steps)
        assert compared(table, ulps=2).right == (abs(steps) <= 2)


def values(spell, point=mpf):
    with workdps(40):
        rows = [f"{k},0.7,{spell(legendre(k, point('0.7')))}" for k in range(20, 32)]
    return ["n,x,value", *rows]


@pytest.mark.parametrize(
    ("spell", "precision"),
    [
        (lambda x: repr(float(x)), "float64"),
        (lambda x: f"{float(x):.25e}", "float64"),
        (lambda x: str(np.float32(x)), "float32"),
        (lambda x: float(np.float32(x)).hex(), "float32"),
        (lambda x: f"{float(x):.12g}", None),
        (lambda x: str(x)[:30], None),
    ],
)
def test_correctly_rounded_floats_are_recognised(compared, spell, precision):
    result = compared("\n".join(values(spell)))
    assert (result.right, result.correctly_rounded) == (True, precision)


def test_being_a_float_excuses_only_the_nearest_and_only_among_floats(compared):
    off = values(lambda x: repr(math.nextafter(math.nextafter(float(x), 1), 1)))
    doubles, long = values(lambda x: f"{float(x):.25e}"), values(lambda x: str(x)[:30])
    floats = values(lambda x: f"{np.float32(x):.25e}")
    for rows, odd in ((doubles, off), (long, doubles), (doubles, floats)):
        result = compared("\n".join([*rows[:-1], odd[-1]]))
        assert [row.line for row in result.rows if not row.right] == [len(rows)]
    assert not compared("\n".join(floats), ulps=1, precision="float64").right


def test_points_may_be_the_doubles_nearest_to_what_is_printed(compared):
    result = compared("\n".join(values(lambda x: repr(float(x)), lambda x: mpf(float(x)))))
    assert result.right
    assert "doubles nearest" in result.reading


def test_a_matrix_is_told_by_its_entries(compared):
    assert "Lobatto" in compared("-1.5,2,-0.5\n-0.5,0,0.5\n0.5,-2,1.5\n").reading
    (row, *_) = compared("-1.5,2,-0.5\n-0.5,0,0.5\n0.5,2,1.5\n").rows
    assert (row.what, row.right) == ("D(3, 2)", False)


def test_a_table_of_other_functions_is_not_just_called_wrong(compared):
    shifted = "".join(f"1,0.{tenths},{(2 * tenths - 10) / 10}\n" for tenths in (1, 2, 3, 4, 6))
    result = compared("n,x,value\n" + shifted)
    assert not result.right
    assert "Shifted polynomials" in result.notes[0]
