"""Figures drawn to files."""
