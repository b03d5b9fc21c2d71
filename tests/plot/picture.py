"""Reads values back from a PNG picture of one panel, as a person would: by its axes and its bar."""
from xml.etree import ElementTree

import numpy as np
from PIL import Image

INK, STONE, PAPER = (0x1A,) * 3, (0xB4,) * 3, (0xFF,) * 3
BLUE, ORANGE = (0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00)


def words_in(svg):
    return [text.text for text in ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")]


class Picture:
    def __init__(self, path, x, y):
        """x and y are the ranges of the axes."""
        pixels = np.asarray(Image.open(path).convert("RGB")).astype(int)
        ink = (pixels == INK).all(axis=2)
        rows = np.flatnonzero(ink.sum(axis=1) > 0.9 * ink.sum(axis=1).max())
        inner = slice(rows[0] + 1, rows[-1])
        edges = np.flatnonzero(ink[inner].mean(axis=0) > 0.9)
        self.panel = pixels[inner, edges[0] + 1:edges[1]][::-1]
        self.bar = pixels[inner, (edges[2] + edges[3]) // 2][::-1] if len(edges) == 4 else None
        height, width = self.panel.shape[:2]
        self.pixel = (x[1] - x[0]) / width, (y[1] - y[0]) / height
        self.x, self.y = np.meshgrid(x[0] + (np.arange(width) + 0.5) * self.pixel[0],
                                     y[0] + (np.arange(height) + 0.5) * self.pixel[1])

    def has(self, color, tolerance=0):
        """Which pixels have a colour."""
        return np.abs(self.panel - color).max(axis=2) <= tolerance

    def values(self, lo, hi):
        """Each pixel's value by a bar from lo to hi; NaN for a colour that is not on the bar."""
        def code(colors):
            return colors @ [1 << 16, 1 << 8, 1]
        shares = (np.arange(len(self.bar)) + 0.5) / len(self.bar)
        values = np.full(self.x.shape, np.nan)
        panel, bar = code(self.panel), code(self.bar)
        for color in np.unique(bar):
            values[panel == color] = lo + (hi - lo) * shares[bar == color].mean()
        return values
