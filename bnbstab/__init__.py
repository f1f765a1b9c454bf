"""Exact maximum stable sets."""
