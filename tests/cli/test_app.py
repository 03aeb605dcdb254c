import legdiff


def test_version_is_the_packages(cli):
    run = cli("--version")
    assert (run.status, run.out) == (0, f"legdiff {legdiff.__version__}\n")
