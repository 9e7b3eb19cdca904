"""The Export menu as a table. A format that a command can write takes one more line."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from sim3d.formats.export.step.extra import require_cad
from sim3d.jobs.tasks import Command

_PNG = "PNG picture (*.png)"
_VIDEOS = "MP4 video (*.mp4);;AVI video (*.avi);;WebM video (*.webm);;Animated GIF (*.gif)"
_TABLES = "CSV table (*.csv);;JSON table (*.json);;NumPy arrays (*.npz)"
_PLOTS = f"{_PNG};;SVG drawing (*.svg);;PDF document (*.pdf)"
_THREE_MF = "3MF for printing (*.3mf)"


class Kind(NamedTuple):
    label: str
    command: Command
    formats: str
    """The file dialog's filters. Or, for a folder, its files, such as `/*.stl` or `/%04d.png`."""
    options: Mapping[str, object] = {}
    """The command's own. A picture has `height` in place of its size, and may have `graphs`."""
    require: Callable[[], None] = lambda: None
    """Says what to install, if it needs an extra."""

    @property
    def title(self) -> str:
        return self.label.replace("&", "")


GROUPS = (
    (
        Kind("&Still", "render", _PNG, {"height": 1080, "quality": "high"}),
        Kind("P&hoto", "render", _PNG, {"height": 1080, "quality": "photo"}),
        Kind("Still of six poses", "render", _PNG, {"height": 1080, "strobe": 6}),
        Kind("&Video", "render", _VIDEOS, {"height": 720}),
        Kind("Video with the graphs", "render", _VIDEOS, {"height": 720, "graphs": True}),
        Kind("Video that circles the machine", "render", _VIDEOS, {"height": 720, "orbit": True}),
        Kind("Numbered frames", "render", "/%04d.png", {"height": 720}),
    ),
    (
        Kind("&Table", "simulate", _TABLES),
        Kind("Table with &forces", "simulate", _TABLES, {"forces": True}),
        Kind("&Graphs", "plot", _PLOTS),
        Kind("The paper's figures", "plot", "/*.png", {"paper": True}),
    ),
    (
        Kind("&Parts as STL", "export", "/*.stl"),
        Kind("Parts as &3MF", "export", _THREE_MF),
        Kind("Plates for a printer's bed", "export", _THREE_MF, {"bed": True}),
        Kind("Whole bodies as STL", "export", "/*.stl", {"whole": True}),
        Kind("Whole bodies as 3MF", "export", _THREE_MF, {"whole": True}),
        Kind("Laser cutting as &DXF", "export", "DXF drawing (*.dxf)", {"cutting": True}),
        Kind("Laser cutting as SVG", "export", "SVG drawing (*.svg)", {"cutting": True}),
        Kind("&Animated GLB", "export", "Binary glTF (*.glb)"),
        Kind("&Web page", "export", "Web page (*.html)", {"as_shown": True}),
        Kind("&MuJoCo model", "export", "MJCF for MuJoCo (*.xml)"),
        Kind("STEP for &CAD", "export", "STEP assembly (*.step *.stp)", require=require_cad),
    ),
)
KINDS = {kind.title: kind for group in GROUPS for kind in group}
