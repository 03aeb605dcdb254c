import pytest


@pytest.mark.parametrize("command", ["gauss 7", "phi 0:5 -1:1:1/3 --order 0:1"])
def test_compare_accepts_our_own_tables_and_finds_a_changed_digit(cli, tmp_path, command):
    table, path = cli("ref", *command.split(), "--csv").out, tmp_path / "table.csv"
    path.write_text(table)
    assert cli("ref", "compare", path).status == 0
    lines = table.splitlines()
    at = lines[-1].rindex(".") + 20
    lines[-1] = lines[-1][:at] + str((int(lines[-1][at]) + 3) % 10) + lines[-1][at + 1 :]
    path.write_text("\n".join(lines))
    run = cli("ref", "compare", path, "--json")
    assert (run.status, run.json[0]["line"], run.json[1]["right"]) == (1, len(lines), True)
