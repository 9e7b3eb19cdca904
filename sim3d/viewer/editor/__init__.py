"""Drawing a mechanism with the mouse.

A `Drawing` is read from a model's text, each edit gives new tables, and those are patched into the
text. Only `board`, `canvas`, `icons`, `overlay`, `painting`, `pane` and `symbols` use Qt. Places in
the plane are complex numbers.
"""
