"""What a notebook shows for a mechanism and for a motion."""

from html import escape
from io import BytesIO

from sim3d.errors import Sim3dError
from sim3d.figures.graphs import panels_of, usual_axis, usual_columns
from sim3d.model.figures import Figure
from sim3d.model.mechanism import Mechanism
from sim3d.model.motion import Motion
from sim3d.rendering.page.writing import page_text
from sim3d.rendering.plots.charts import draw_figure, styled
from sim3d.rendering.themes import THEMES

_FRAME = "width: 100%; height: 520px; border: 0"
_CSS_PIXELS_AN_INCH = 80
"""Half of the figure's own, so that it is sharp on a dense screen."""


def mechanism_html(mechanism: Mechanism) -> str:
    """The web player, in a frame that may run scripts and cannot reach the notebook.

    The line below it is all that shows where frames are stripped, as in an untrusted notebook.
    """
    caption = f"<pre>{escape(repr(mechanism))}</pre>"
    try:
        page = page_text(mechanism)
    except Sim3dError as error:
        return f"{caption}<p>It cannot be shown in 3D. {escape(str(error))}</p>"
    return (
        f'<iframe sandbox="allow-scripts" title="{escape(mechanism.name)}" style="{_FRAME}" '
        f'srcdoc="{escape(page)}"></iframe>{caption}'
    )


def motion_picture(motion: Motion) -> tuple[bytes, dict[str, int]] | None:
    """Its main graphs as a PNG, and how wide to show them. A single pose has no graph."""
    if motion.samples < 2:
        return None
    picture, theme = BytesIO(), THEMES["light"]
    with styled(theme):
        sheet = draw_figure(main_graphs(motion), theme)
        sheet.savefig(picture, format="png")
    return picture.getvalue(), {"width": round(sheet.get_figwidth() * _CSS_PIXELS_AN_INCH)}


def main_graphs(motion: Motion) -> Figure:
    mechanism, against = motion.mechanism, usual_axis(motion)
    return Figure(mechanism.name, panels_of(motion, usual_columns(mechanism), against))
