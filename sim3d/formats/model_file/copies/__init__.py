"""The [copies] of a model file: other models, posed, placed and joined to this one."""
