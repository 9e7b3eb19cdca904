"""The one path in an SVG or DXF file."""
