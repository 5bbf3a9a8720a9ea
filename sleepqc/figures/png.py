"""Palette images for the plots that hold too many cells to draw one by one."""

import base64
import io
import zlib
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageColor


def png_uri(pixels: np.ndarray, colours: Sequence[str], transparent: int | None = None) -> str:
    """`pixels` and `transparent` are indices into `colours`."""
    image = Image.fromarray(pixels.astype(np.uint8, copy=False))
    image.putpalette([channel for colour in colours for channel in ImageColor.getrgb(colour)])
    buffer = io.BytesIO()
    image.save(buffer, "PNG", transparency=transparent, compress_type=zlib.Z_RLE)  # the quickest, for flat colour
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
