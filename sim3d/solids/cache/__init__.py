"""Layouts and their clashes, kept on disk so that the next command starts at once."""
