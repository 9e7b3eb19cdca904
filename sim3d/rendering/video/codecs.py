"""The ffmpeg options of each video format, chosen so that common players need no add-ons.

Thread counts are fixed, because an encoder's output depends on them and would otherwise differ
from one machine to the next.
"""

import math

from sim3d.rendering.options import Quality

# The limits of H.264's level 5.2, in macroblocks a frame and a second (its Table A-1).
_MACROBLOCK_PIXELS, _MOST_IN_A_FRAME, _MOST_IN_A_SECOND = 16, 36_864, 2_073_600

# Screen pixels are sRGB, which has the primaries of BT.709. Untagged, each player would guess.
_BT709_TAGS = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"


def mp4_options(quality: Quality) -> list[str]:
    """H.264 in 4:2:0, never lossless, index first: for PowerPoint, QuickTime and browsers."""
    preset, crf, threads = {
        "draft": ("ultrafast", 23, 1),
        "standard": ("ultrafast", 18, 1),
        "high": ("medium", 16, 4),
    }[quality]
    return [
        *("-vf", f"{_to_yuv('bt709', 'yuv420p', quality)},{_BT709_TAGS}"),
        *("-c:v", "libx264", "-preset", preset, "-crf", str(crf), "-threads", str(threads)),
        *("-movflags", "+faststart+write_colr", "-f", "mp4"),
    ]


def fits_level_5_2(width: int, height: int, fps: float) -> bool:
    """Whether a video stays below the levels of H.264 that were added for 8K."""
    across, down = (math.ceil(side / _MACROBLOCK_PIXELS) for side in (width, height))
    return (
        across * down <= _MOST_IN_A_FRAME
        and across * down * fps <= _MOST_IN_A_SECOND
        and max(across, down) ** 2 <= 8 * _MOST_IN_A_FRAME
    )


def avi_options(quality: Quality) -> list[str]:
    """MPEG-4 Part 2, simple profile, under the XVID code.

    The stream carries no colour tags, so it uses BT.601, which ffmpeg's decoder assumes.
    """
    quantiser = {"draft": 5, "standard": 3, "high": 2}[quality]
    return [
        *("-vf", _to_yuv("bt601", "yuv420p", quality)),
        *("-c:v", "mpeg4", "-vtag", "XVID", "-q:v", str(quantiser), "-g", "30", "-threads", "1"),
        *("-f", "avi"),
    ]


def webm_options(quality: Quality, *, transparent: bool) -> list[str]:
    """VP9, whose alpha channel Chrome and Firefox show."""
    deadline, haste, crf = {
        "draft": ("realtime", 8, 34),
        "standard": ("realtime", 7, 26),
        "high": ("good", 3, 20),
    }[quality]
    layout = "yuva420p" if transparent else "yuv420p"
    return [
        *("-vf", f"{_to_yuv('bt709', layout, quality)},{_BT709_TAGS}"),
        *("-c:v", "libvpx-vp9", "-deadline", deadline, "-cpu-used", str(haste)),
        *("-crf", str(crf), "-b:v", "0", "-threads", "2", "-f", "webm"),
    ]


def _to_yuv(matrix: str, layout: str, quality: Quality) -> str:
    best = "bicubic+accurate_rnd+full_chroma_inp"
    flags = {"draft": "neighbor", "standard": "area", "high": best}[quality]
    return f"scale=out_color_matrix={matrix}:out_range=tv:flags={flags},format={layout}"
