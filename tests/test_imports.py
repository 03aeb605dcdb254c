import subprocess
import sys

import pytest

import legdiff
import legdiff_verify

HEAVY = {"sympy", "scipy", "matplotlib", "numba", "hypothesis", "xarray", "z3", "mpmath", "flint"}


@pytest.mark.parametrize(
    "code",
    [
        "import legdiff, legdiff_verify",
        "import legdiff; legdiff.truncate(lambda k, j: k, (2, 0), 256)([0.1] * 1000, 0)",
        "from legdiff_cli._app import app; app(['--help'], standalone_mode=False)",
    ],
)
def test_light_work_loads_nothing_heavy(code):
    script = f"{code}\nimport sys; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert not HEAVY & set(done.stderr.decode().split())


@pytest.mark.parametrize("command", ["verify", "replay", "check", "plan", "ref", "test", "diff"])
def test_each_command_is_also_a_function(cli, command):
    assert cli(command, "--help").status == 0
    assert getattr(legdiff_verify, command).__name__ == command


def test_ref_takes_the_subcommand_first():
    assert legdiff_verify.ref("P", 86, 1, order=1).exact == "3741"
    with pytest.raises(legdiff_verify.RefusalError, match="Choose from"):
        legdiff_verify.ref("Q", 1, 0)


@pytest.mark.parametrize(
    "call",
    [
        lambda: legdiff_verify.test(seed=-1),
        lambda: legdiff_verify.test(rtol=-1),
        lambda: legdiff_verify.compare("no such file.csv"),
        lambda: legdiff_verify.verify(out=__file__),
    ],
)
def test_the_toolkit_raises_refusals_which_are_input_errors(call):
    with pytest.raises(legdiff_verify.RefusalError) as caught:
        call()
    assert isinstance(caught.value, legdiff.InputError)
