"""Audits a specification or a model file: findings, the cross-check and the report."""
