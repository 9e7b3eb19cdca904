"""The way in to the STEP writer, whose packages are those of the extra `cad`."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from sim3d.errors import OutputError, how_to_install
from sim3d.model.mechanism import Mechanism
from sim3d.progress import stage


def _missing(cause: str) -> OutputError:
    return OutputError(f"A STEP file needs build123d ({cause}). {how_to_install('cad')}")


def require_cad() -> None:
    """Without loading it, which takes seconds."""
    for name in ("build123d", "OCP"):
        if not find_spec(name):
            raise _missing(f"No module named '{name}'")


def write_step(
    mechanism: Mechanism, output: Path, *, clearance: float | None, whole: bool
) -> list[Path]:
    require_cad()
    try:
        with stage("Loading OpenCascade"):
            import_module("build123d")
    except (ImportError, OSError) as error:
        raise _missing(str(error)) from None
    from sim3d.formats.export.step.machine import write_machine

    write_machine(mechanism, output, clearance, whole)
    return [output]
