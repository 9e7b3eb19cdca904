"""Print pip constraints that hold each dependency at the lower bound that pyproject.toml gives."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
for group in (project["dependencies"], *project["optional-dependencies"].values()):
    for requirement in group:
        name, bounded, rest = requirement.partition(">=")
        if bounded:
            print(f"{name.partition('[')[0]}=={rest.partition(',')[0]}")
