"""A machine made of plates cut from one sheet, and round pins. Outlines are in millimetres."""
