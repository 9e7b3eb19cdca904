"""Sheets for a laser cutter, as DXF or SVG, and the list from which to put them together."""
