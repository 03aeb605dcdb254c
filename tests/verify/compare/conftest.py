import pytest

from legdiff_verify import compare


@pytest.fixture
def compared(tmp_path):
    """Compare a text, saved under a name whose suffix tells its language."""

    def run(text, name="table.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return compare(tmp_path / name, **options)

    return run
