import pytest

from egpgen.formats.kinds import FORMATS
from tests.formats.judges import JUDGES


@pytest.fixture(params=FORMATS)
def format(request):
    return request.param


@pytest.fixture(params=JUDGES, ids=lambda judge: judge.__name__)
def judge(request):
    return request.param
