import subprocess
import sys


def test_the_least_constant_of_the_nested_sum(cli):
    run = cli(
        "check", "B(k,l,r) <= c*k^(2*r-2)", "--for", "r=4, l>=0, k>=l+r", "--best", "c", "--json"
    )
    assert (run.status, run.json["verdict"], run.json["best"]) == (0, "proved", "35/10368")
    assert run.json["attained_at"] == {"k": 6, "l": 0, "r": 4}


def test_a_proof_prints_its_certificate_and_may_start_with_a_minus(cli):
    run = cli("check", "-k <= 0", "--for", "k>=2", "--for", "k<=10^9")
    assert run.status == 0
    assert run.out.startswith("proved")
    assert "case k = u + 2" in run.out


def test_a_counterexample_is_an_integer_however_long(cli):
    run = cli("check", "k^2 <= 10^5000*k", "--for", "k>=1", "--json")
    assert (run.status, run.json["best"]) == (1, None)
    assert run.json["counterexample"] == {"k": 10**5000 + 1}


def test_a_computation_that_never_looks_at_the_clock_is_stopped(cli):
    """Multiplying this out is one call into FLINT, which would take many minutes."""
    product = "*".join(f"(a+b+c+d+{i})^40" for i in range(1, 9))
    run = cli("check", f"{product} >= 0", "--timeout", "0.05", "--json")
    assert (run.status, run.json["verdict"]) == (3, "undecided")


def test_a_refusal_crosses_from_the_provers_process(cli):
    run = cli("check", "k > 0", "--for", "1 <= k <= 0")
    assert (run.status, run.out) == (2, "")
    assert "range is empty" in run.err


def test_the_timeout_must_be_a_positive_number(cli):
    assert [cli("check", "1 < 2", "--timeout", t).status for t in ("0", "nan", "inf")] == [2, 2, 2]


def test_proving_loads_no_sympy():
    code = (
        "import sys; from legdiff_verify.symbolic import least_constant; least_constant(2); "
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_first_line_says_how_each_name_was_read(cli):
    first = cli("check", "n! > (n/e)^n", "--for", "n>=1").out.splitlines()[0]
    assert "n and e ran over the integers" in first
    assert '"n real"' in first
    assert "exp(1)" in first


def test_a_real_counterexample_is_exact_text(cli):
    run = cli("check", "n*x*(1-x) < 1/4", "--for", "x real, n = 1", "--json")
    assert (run.status, run.json["counterexample"]) == (1, {"n": 1, "x": "1/2"})
    assert (run.json["integers"], run.json["reals"]) == (["n"], ["x"])
