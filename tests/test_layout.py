import re
from graphlib import TopologicalSorter
from pathlib import Path

import sim3d

ORDER = [
    "model",
    "kinematics",
    "solids",
    "dynamics",
    "figures",
    "formats",
    "catalog",
    "design",
    "rendering",
    "exporting",
    "jobs",
    "viewer",
    "cli",
]
SOURCE = Path(sim3d.__file__).parent


def test_a_package_imports_only_from_those_before_it():
    files = list(SOURCE.glob("*/**/*.py"))
    assert files
    for file in files:
        allowed = [
            "errors",
            "cancellation",
            "progress",
            *ORDER[: ORDER.index(file.relative_to(SOURCE).parts[0]) + 1],
        ]
        imported = re.findall(r"^\s*(?:from|import) sim3d\.(\w+)", file.read_text("utf-8"), re.M)
        assert set(imported) <= set(allowed), file


def test_no_modules_import_each_other_in_a_circle():
    imports = {
        ".".join(file.relative_to(SOURCE.parent).with_suffix("").parts): re.findall(
            r"^\s*from (sim3d\.[\w.]+) import", file.read_text("utf-8"), re.M
        )
        for file in SOURCE.glob("**/*.py")
    }
    packages = {name.removesuffix(".__init__"): used for name, used in imports.items()}
    assert "sim3d.model.motion" in list(TopologicalSorter(packages).static_order())


def test_every_public_name_exists():
    assert all(callable(getattr(sim3d, name)) for name in sim3d.__all__)
