import pytest


@pytest.fixture
def write(tmp_path):
    def write_file(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return write_file
