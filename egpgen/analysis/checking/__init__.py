"""From a solver's word on one model to an answer that can be believed."""
