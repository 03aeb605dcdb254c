"""Statements that a researcher would try, and the traps that a simplifier would fall into."""

import pytest

from legdiff_verify._errors import RefusalError
from legdiff_verify.symbolic._answer import answer
from legdiff_verify.symbolic._reading import parse_range
from legdiff_verify.symbolic._syntax import parse


def ask(statement, where="", best=None):
    return answer(parse(statement), [parse_range(where)] if where else [], best, 120)


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("supnorm(k,1) <= (k+1/2)^(5/2)/2", "k>=1"),
        ("(k-10^30)*(k-10^30-1) >= 0", ""),
        ("sqrt((k-10^6)*(k-10^6-1)) >= 0", "k>=0"),
        ("sqrt(k+1)-sqrt(k) < 1/(2*sqrt(k)) < sqrt(k)-sqrt(k-1)", "k>=1"),
        ("sqrt(k^2) == abs(k)", ""),
        ("binomial(k^2,2) >= 0", ""),
        ("a^3+b^3+c^3 >= 3*a*b*c", "a>=0, b>=0, c>=0"),
        ("a/(b+c)+b/(a+c)+c/(a+b) >= 3/2", "a>=1, b>=1, c>=1"),
        ("sqrt(a)+sqrt(b) <= sqrt(2*(a+b))", "a>=0, b>=0"),
        ("(k-1000)*(k-1001)+l^2 >= 0", "k>=0, l>=0"),
        ("k*l <= 10^12", "k>=0, l>=0, k+l<=2*10^6"),
        ("x^2+y^2 != 4*z+3", ""),
        ("2^n >= n^10", "n>=59"),
        ("n^10 <= 10^9*2^n", "n>=0"),
        ("(n/3)^n <= factorial(n) <= n^n", "n>=0"),
        ("(1+k)^n >= 1+n*k", "k>=0, n>=0"),
        ("binomial(2*n,n) <= 4^n/sqrt(3*n+1)", "n>=0"),
        ("binomial(n,k) <= n^k/factorial(k)", "0<=k<=n"),
        ("binomial(n+1,k+1) == binomial(n,k)+binomial(n,k+1)", ""),
        ("Sum(i^3,(i,1,n)) == Sum(i,(i,1,n))^2", ""),
        ("Sum(1/0,(i,1,n)) == 0", "n<=0"),
        ("Sum(binomial(n,i)^2,(i,0,n)) == binomial(2*n,n)", "n>=0"),
        ("Sum(1/i^2,(i,1,n)) < 2", "n>=1"),
        ("Sum(1/i,(i,n+1,2*n)) >= 1/2", "n>=1"),
        ("Sum(i^p,(i,1,n)) <= n^(p+1)", "n>=1, p>=0"),
        ("B(k,l,r) == 0", "r>=1, l>=0, m>=0, k=l+r+2*m+1"),
        ("B(k,l,r) == 0", "r>=1, l>=0, 0<=k<l+r"),
        ("l2norm(k,1)^2 == k*(k+1)*(2*k+1)/2", "k>=0"),
        ("supnorm(k,r) <= (k+1)*l2norm(k,r)", "k>=0, r>=0"),
        ("l2norm(k,r) <= (k+1/2)^(2*r-1/2)", "k>=0, r>=1"),
        ("Sum(floor(n/k),(k,1,n)) <= n^2", "1<=n<=30"),
    ],
)
def test_true_statements_are_proved_with_a_certificate(statement, where):
    result = ask(statement, where)
    assert (result.verdict, result.counterexample) == ("proved", None)
    assert result.certificate


@pytest.mark.parametrize(
    ("statement", "where", "point"),
    [
        ("k^2 <= 10^7*k", "k>=1", {"k": 10**7 + 1}),
        ("(k+1)^1000 >= 2*k^1000", "k>=0", {"k": 1443}),
        ("Sum(i,(i,1,n)) <= 10^9*n", "n>=0", {"n": 2 * 10**9}),
        ("factorial(n) <= 1000^n", "n>=0", {"n": 2714}),
        ("(k-1000)^2+(l-7777)^2 > 0", "k>=0, l>=0", {"k": 1000, "l": 7777}),
        ("sqrt(k^2) == k", "", {"k": -1}),
        ("Sum(i,(i,1,n)) == n*(n+1)/2", "", {"n": -2}),  # true by Karr's convention
        ("sqrt(k+5) <= k-1", "-5<=k<=-1", {"k": -5}),  # true if both sides are squared
        ("sqrt(2)*sqrt(3)*k > sqrt(6)*k", "k>=1", {"k": 1}),
        ("binomial(n,2) == 0", "n<=1", {"n": -1}),
        ("B(k,0,2) > 0", "k>=2", {"k": 3}),
    ],
)
def test_false_statements_get_their_first_counterexample(statement, where, point):
    result = ask(statement, where)
    assert (result.verdict, result.counterexample) == ("refuted", point)


@pytest.mark.parametrize(
    ("statement", "k"),
    [
        ("k/k == 1", 0),
        ("0*(1/k) == 0", 0),
        ("1/(1/(k-10^20)) == k-10^20", 10**20),
        ("sqrt(k-1)^2 == k-1", 0),
        ("sqrt((k-10^6)*(k-10^6-2)) >= 0", 10**6 + 1),
        ("factorial(k)/factorial(k-1) == k", 0),
        ("k^(k-1) >= 0", 0),
        ("B(k,0,k) >= 0", 0),
        ("Sum(0/(i-500),(i,1,k)) == 0", 500),
        ("Sum(1/((i-70)*(i-71)),(i,1,k)) < 100", 70),
    ],
)
def test_a_point_without_a_value_refutes(statement, k):
    result = ask(statement, "k>=0")
    assert result.counterexample == {"k": k}
    assert "no value" in result.reason


@pytest.mark.parametrize(
    ("statement", "where", "best", "point"),
    [
        ("supnorm(k,1) <= c*k^(5/2)", "k>=1", "sqrt(6)/2", {"k": 1}),
        ("k <= c*(k^2+10^12)", "k>=0", "1/2000000", {"k": 10**6}),
        ("k*l <= c*(k^2+4*l^2)", "k>=1, l>=1", "1/4", {"k": 2, "l": 1}),
        ("binomial(2*n,n) >= c*4^n/sqrt(n)", "n>=1", "1/2", {"n": 1}),
        ("sqrt(sqrt(k+1)) <= c*k", "k>=1", "2^(1/4)", {"k": 1}),
        ("c + k^2 >= 10*k", "", "25", {"k": 5}),
        ("supnorm(k,1) <= c*(k+1/2)^(5/2)", "k>=1", "1/2", None),
        ("k^2-k <= c*k^2", "k>=0", "1", None),  # At k = 0 the sides are equal for every c.
        ("k < c*(k+1)", "k>=0", "1", None),
        ("k*l <= c*(k+l)*(l+1)", "k>=1, l>=1", "1", None),
        ("Sum(k^(5/2),(k,1,n)) >= c*n^(7/2)", "n>=1", "2/7", None),
        ("binomial(2*n,n) <= c*4^n/sqrt(n)", "n>=1", "1/sqrt(pi)", None),
    ],
)
def test_the_best_constant_comes_with_where_it_is_attained(statement, where, best, point):
    result = ask(statement, where, "c")
    assert (result.verdict, result.best, result.attained_at) == ("proved", best, point)
    assert ("not attained" in result.reason) == (point is None)


@pytest.mark.parametrize(
    ("statement", "where", "words"),
    [
        ("k^2 <= c*k", "k>=1", "unbounded"),
        ("k^2 - 10^30*k <= c", "k>=0", "unbounded"),
        ("1 <= c*k", "k>=0", "fails at k = 0"),
        ("1 <= c*k", "k!=0", "fails at k = -1"),
        ("1/k <= c", "k>=0", "divides by zero"),
        ("k+1 < c*k", "k>=1", "no least c"),
        ("k^2 == c*k", "k>=1", "No c works"),
    ],
)
def test_a_best_constant_that_does_not_exist_is_not_given(statement, where, words):
    result = ask(statement, where, "c")
    assert (result.verdict, result.best) == ("refuted", None)
    assert words in result.reason


@pytest.mark.parametrize(
    ("statement", "where", "best", "words"),
    [
        ("k > 0", "k>=3, k<=2", None, "empty"),
        ("k > 0", "2*k = 4*l+1", None, "empty"),
        ("x > 0", "x real, x^2 < 0", None, "empty"),
        ("erf(k) <= 1", "", None, "no function erf"),
        ("k <= Pi*k", "k>=0", None, "Pi has no meaning"),
        ("k + oo > 0", "", None, "oo is not a number"),
        ("Sum(k,(k,oo,1)) > 0", "", None, "oo is not a number"),
        ("x > 0", "x real, x integer", None, "cannot be declared"),
        ("factorial(x) > 0", "x real, x > 0", None, "Use gamma"),
        ("P(x,1) > 0", "x real, x > 0", None, "must be integers"),
        ("k + 1", "", None, "must compare"),
        ("(k < 1) + 1 > 0", "", None, "where a number is needed"),
        ("B(k,l) > 0", "", None, r"B\(k, l, r\)"),
        ("factorial(k/2) > 0", "k>=0", None, "must be integers"),
        ("9^9^9^9 > k", "", None, "limit"),
        ("(k^100)^100 > 0", "", None, "limit"),
        ("k^(10^9+1/2) > 0", "", None, "limit"),
        ("factorial(10^9) > k", "", None, "limit"),
        ("a+b+c+d+e+f+g+h+i > 0", "", None, "limit"),
        ("k <= c^2*k", "k>=1", "c", "linear in c"),
        ("k <= c*k", "k>=1, c>=0", "c", "leave it out"),
        ("k <= k", "k>=1", "c", "exactly one"),
        ("0 <= c*B(k,k,2)", "k>=0", "c", "does not depend"),
    ],
)
def test_bad_input_is_refused_with_its_cause(statement, where, best, words):
    with pytest.raises(RefusalError, match=words):
        ask(statement, where, best)
