import os

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import NO_SHARED_DATA

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("EGPGEN_TEST_EXAMPLES", "40")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The quick subset has no property tests, and asks one solver where the rest ask three."""
    for item in items:
        asked = item.callspec.params.get("solver") if hasattr(item, "callspec") else None
        if asked in ("cbc", "glpk") or hasattr(item.obj, "hypothesis"):
            item.add_marker(pytest.mark.slow)


def _fail_if_skipped(report):
    """CI installs every solver and optional package, so there a skip means a hole in the run."""
    strict = os.environ.get("EGPGEN_TEST_STRICT")
    if strict and report.skipped and NO_SHARED_DATA not in str(report.longrepr):
        report.outcome = "failed"
        report.longrepr = f"skipped, which EGPGEN_TEST_STRICT forbids: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@pytest.fixture(params=["highs", "cbc", "glpk"])
def solver(request):
    """The name of each solver in turn."""
    from tests.helpers import need_solver

    return need_solver(request.param)
