import io
import os
import runpy
import shutil
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import legdiff
from legdiff_cli import _progress
from legdiff_verify import diff

EXAMPLES = Path(__file__).parents[2] / "examples"
X, Y = np.meshgrid(np.linspace(0, 4, 9), np.linspace(4, 1, 7))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with x^2 y as a long table."""
    monkeypatch.chdir(tmp_path)
    rows = np.column_stack([X.ravel(), Y.ravel(), (X**2 * Y).ravel()])
    np.savetxt("data.csv", rows, delimiter=",", header="x,y,$u^$", comments="")
    return tmp_path


def table(text):
    assert text.startswith("x,y,derivative,std\n")
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T


def test_the_derivative_goes_to_standard_output_and_the_summary_to_standard_error(cli):
    run = cli("diff", "data.csv", "--order", "1,1")
    x, y, derivative, _ = table(run.out)
    assert (x.tolist(), y.tolist()) == (X.ravel().tolist(), Y.ravel().tolist())
    np.testing.assert_allclose(derivative, 2 * x, atol=1e-9)
    for said in (
        "a long table",
        "9 points from 0 to 4",
        "7 points from 4 to 1",
        "noise",
        "degrees",
    ):
        assert said in run.err


def test_a_matrix_is_differentiated_in_the_units_of_its_steps(cli):
    np.savetxt("matrix.txt", X**2 * Y)
    run = cli("diff", "matrix.txt", "--order", "2,1", "--dx", "1/2", "--dy", "-0.5")
    np.testing.assert_allclose(table(run.out)[2], 2, atol=1e-9)


def test_files_hold_what_is_printed(cli):
    printed = cli("diff", "data.csv", "--order", "1,0").out
    assert cli("diff", "data.csv", "--order", "1,0", "-o", "out.csv").out == ""
    assert Path("out.csv").read_text() == printed
    run = cli("diff", "data.csv", "--order", "1,0", "-o", "out.npz", "--json")
    with np.load("out.npz") as saved:
        np.testing.assert_array_equal(saved["derivative"].T.ravel(), table(printed)[2])
    assert run.json == diff("data.csv", order=(1, 0)).summary


def test_a_square_result_reads_back_the_right_way_round():
    np.savetxt("square.txt", (X**2 * Y)[:, :7])
    first = diff("square.txt", order=(1, 0), output="out.npz")
    again = diff("out.npz", order=(0, 0), variable="derivative")
    np.testing.assert_array_equal(again.data, first.values)


@pytest.mark.parametrize("option", ["-o", "--plot"])
@pytest.mark.parametrize("link", [os.symlink, os.link, None])
def test_the_input_is_never_written_over(cli, folder, option, link):
    before = Path("data.csv").read_bytes()
    alias = f"../{folder.name}/data.csv"
    if link:
        alias = "alias.csv" if option == "-o" else "alias.png"
        link("data.csv", alias)
    run = cli("diff", "data.csv", "--order", "1,0", option, alias)
    assert (run.status, "is the input" in run.err) == (2, True)
    assert Path("data.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o nowhere/out.csv", "no folder nowhere"),
        ("-o .", "is a folder"),
        ("-o out.xlsx", "must end in"),
        ("--plot out.csv", "must end in"),
        ("-o out.csv --plot out.csv", "is the output"),
        ("--delta 1e-3", "--delta goes with --coefficients"),
        ("--n 5", "--n goes with --method cross"),
        ("--coefficients --noise 1", "--noise is for samples"),
        ("--coefficients", "needs a cross"),
        ("--coefficients --n 5 --mu 7", "needs a cross"),
        ("--dx 0,5", "--dx takes one number"),
        ("--dx 1e999", "past the range"),
        ("", "Cannot read absent.csv"),
    ],
)
def test_bad_options_are_refused_before_the_file_is_opened(cli, arguments, message):
    run = cli("diff", "absent.csv", "--order", "1,0", *arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


def test_a_refusal_leaves_an_old_result_alone(cli):
    Path("out.csv").write_text("old")
    assert cli("diff", "data.csv", "--order", "9,0", "-o", "out.csv").status == 2
    assert Path("out.csv").read_text() == "old"


def test_the_papers_method_runs_on_samples(cli):
    run = cli("diff", "data.csv", "--order", "2,0", "--method", "cross", "--n", "3")
    _, y, derivative, _ = table(run.out)
    np.testing.assert_allclose(derivative, 2 * y, atol=1e-9)
    assert "n = 3" in run.err


def test_the_fits_warnings_reach_the_summary(cli):
    jump = np.tile(np.arange(40) > 19, (30, 1)) + np.random.default_rng(0).normal(0, 0.01, (30, 40))
    np.save("jump.npy", jump)
    run = cli("diff", "jump.npy", "--order", "1,0", "--json")
    assert run.json["warnings"]
    assert all(warning in run.err for warning in run.json["warnings"])


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_file_with_rounded_axes_gives_what_differentiate_gives(dtype):
    x, y = np.linspace(0, 1, 31), np.linspace(0, 2, 22)
    values = np.outer(np.sin(3 * x), np.cos(y)).astype(dtype)
    np.savez("data.npz", x=x.round(3), y=y.round(3), u=values)
    expected = legdiff.differentiate(values, x.round(3), y.round(3), (1, 0))
    np.testing.assert_array_equal(diff("data.npz", order=(1, 0)).values, expected.values)


def test_scattered_points_get_a_row_each(cli):
    x, y = np.random.default_rng(0).random((2, 150))
    np.savetxt("points.txt", np.c_[x, y, x * x * y], header="x y u")
    run = cli("diff", "points.txt", "--order", "1,0", "--plot", "points.svg")
    np.testing.assert_array_equal(table(run.out)[:2], [x, y])
    np.testing.assert_allclose(table(run.out)[2], 2 * x * y, atol=1e-4)
    assert "scattered points" in run.err
    cli("diff", "points.txt", "--order", "1,0", "-o", "out.npz")
    np.testing.assert_array_equal(np.load("out.npz")["derivative"], table(run.out)[2])


def test_what_the_fit_found_reaches_the_summary_the_file_and_the_plot(cli):
    white = np.random.default_rng(0).normal(0, 0.02, (40, 41))
    values = np.sin(np.arange(40) / 8) + white[:, 1:] + white[:, :-1]
    values[[5, 20], [7, 30]] += 3
    np.save("data.npy", values)
    run = cli("diff", "data.npy", "--order", "1,0", "--json", "-o", "o.npz", "--plot", "p.svg")
    assert np.argwhere(np.load("o.npz")["outliers"].T).tolist() == [[5, 7], [20, 30]]
    assert (run.json["outliers"], "2 of 1,600 samples" in run.err) == (2, True)
    along_x, along_y = run.json["noise_model"]["correlation"]
    assert along_x > 0.3 > abs(along_y)  # They are 0.5 and 0.
    for shown in (run.err, Path("p.svg").read_text()):
        assert "correlated" in shown
    assert (
        cli("diff", "data.npy", "--order", "1,0", "--json", "--outliers", "keep").json["outliers"]
        == 0
    )


@pytest.mark.parametrize("terminal", [False, True])
def test_long_work_shows_its_progress(monkeypatch, terminal):
    seen = threading.Event()

    class Stream(io.StringIO):
        def isatty(self):
            return terminal

        def write(self, text):
            if "thinking" in text and "25%" in text:
                seen.set()
            return super().write(text)

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Stream())
    for delay in ("BAR_DELAY", "LOG_DELAY", "LOG_INTERVAL"):
        monkeypatch.setattr(_progress, delay, 0.01)
    with _progress.showing_progress() as report:
        report(0.25, "thinking")
        assert seen.wait(60)


def test_progress_runs_from_the_reading_to_the_end():
    calls = []
    diff("data.csv", order=(1, 0), progress=lambda *call: calls.append(call))
    assert (calls[0], calls[-1][0]) == ((0, "reading"), 1)


def smooth(size):
    """Coefficients of class norm 1 for mu = 7, and the same with noise of 1e-8."""
    weights = np.maximum(np.arange(size), 1.0) ** -8
    exact = np.outer(weights, weights * 0.7 ** np.arange(size))
    exact /= legdiff.class_norm(exact, (7, 7))
    return exact, exact + legdiff.noise(exact.shape, 1e-8, seed=0)


PLAN = ("--coefficients", "--order", "2,0", "--delta", "1e-8", "--mu", "7")


def test_coefficients_are_cut_to_the_cross(cli):
    _, noisy = smooth(12)
    np.savetxt("c.txt", noisy)
    run = cli("diff", "c.txt", "--coefficients", "--order", "0,1", "--n", "9", "--gamma", "3/2")
    x, y, derivative, std = table(run.out)
    expected = legdiff.truncate(noisy, (0, 1), 9, 1.5)(x, y)
    np.testing.assert_allclose(derivative, expected, atol=1e-12)
    assert np.isnan(std).all()
    assert "Lower --n" in cli("diff", "c.txt", "--coefficients", "--order", "0,1", "--n", "12").err


@pytest.mark.parametrize("size", [40, 8])
def test_the_printed_bound_holds_on_any_domain_and_for_a_short_file(cli, size):
    exact, noisy = smooth(40)
    np.save("c.npy", noisy[:size, :size])
    x, y, derivative, _ = table(cli("diff", "c.npy", *PLAN, "--domain", "0,1,0,6").out)
    summary = cli("diff", "c.npy", *PLAN, "--domain", "0,1,0,6", "--json").json
    truth = legdiff.Series(exact, ((0, 1), (0, 6))).derivative((2, 0))(x, y)
    assert np.abs(derivative - truth).max() <= summary["bound"]
    plan = legdiff.plan(delta=1e-8, order=(2, 0), mu=7, n=summary["n"], gamma=summary["gamma"])
    assert summary["bound"] == pytest.approx(4 * plan.bound)
    assert bool(summary["warnings"]) == (summary["n"] == size - 1) == (size == 8)


@pytest.mark.parametrize(("size", "order", "mu"), [(40, (1, 1), "7"), (6, (1, 2), "5,7")])
def test_the_bound_of_a_mixed_order_holds(cli, size, order, mu):
    exact, noisy = smooth(40)
    np.save("c.npy", noisy[:size, :size])
    asked = ("diff", "c.npy", *PLAN, "--order", "{},{}".format(*order), "--mu", mu)
    x, y, derivative, _ = table(cli(*asked, "--points", 21).out)
    truth = legdiff.Series(exact).derivative(order)(x, y)
    assert np.abs(derivative - truth).max() <= cli(*asked, "--json").json["bound"]
    assert np.abs(derivative - truth).max() < 0.1 * np.abs(truth).max()


def test_a_bound_is_disowned_if_the_coefficients_are_outside_the_class(cli):
    np.save("c.npy", 5 * smooth(40)[0])
    assert "The bound does not apply" in cli("diff", "c.npy", *PLAN).err
    assert "warning" not in cli("diff", "c.npy", *PLAN, "--norm", "5").err


def test_coefficients_that_a_long_table_leaves_out_are_zero_with_a_warning(cli):
    Path("c.csv").write_text("k,j,c\n2,0,1\n")
    run = cli("diff", "c.csv", "--coefficients", "--order", "2,0", "--n", "4")
    np.testing.assert_allclose(table(run.out)[2], 3 * np.sqrt(2.5 * 0.5))
    assert "taken as 0" in run.err


def test_the_example_makes_its_own_file_and_recovers_the_curvature(folder):
    made = runpy.run_path(shutil.copy(EXAMPLES / "plate.py", folder))
    ours, kept = (
        np.loadtxt(at / "plate.csv", delimiter=",", skiprows=1) for at in (folder, EXAMPLES)
    )
    np.testing.assert_allclose(ours, kept, atol=1.5e-4)
    # Second differences of these samples are off by twice the curvature's size, or more.
    assert np.linalg.norm(made["error"]) < 0.1 * np.linalg.norm(made["bend"](2))
