"""The model as mathematics."""

from egpgen.api.specification import Spec, document_of
from egpgen.reports.maths.view import Mathematics


def show(spec: Spec) -> Mathematics:
    """State a specification as indexed mathematics. No table is read, so none need exist."""
    return Mathematics(document_of(spec))
