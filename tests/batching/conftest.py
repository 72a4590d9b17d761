import pytest

from tests.batching.studies import ITEMS, SPEC, write


@pytest.fixture
def spec(tmp_path):
    write(tmp_path / "study" / "items.csv", ITEMS)
    return write(tmp_path / "study" / "goals.yaml", SPEC)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
