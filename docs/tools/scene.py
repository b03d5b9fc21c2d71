"""Draws frames of a gas in space: the solids, coloured by the pressure, among the shocks.

The camera is orthographic, so each layer of the grid maps to the picture by one affine transform.
The layers are laid over one another from the back, wherever the solids do not hide them.
"""
import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader

Array = NDArray[Any]

FINE = 2  # pixels drawn for each one shown, along each side
WIDTH, HEIGHT = 760 * FINE, 860 * FINE  # of one frame
# Gas shows above a pressure gradient of FAINT. STEEP beyond that, it absorbs THICK per unit length.
FAINT, STEEP, THICK = 40, 160, 1.5
MOST_PRESSURE, MOST_HEAT = 160, 20  # at the ends of the colour bars
NIGHT = (0.035, 0.04, 0.065)
FLAME = [(0.1, 0.05, 0.3), (0.55, 0.1, 0.4), (0.95, 0.30, 0.12), (1, 0.68, 0.15), (1, 0.97, 0.8)]
ICE = [(0.10, 0.16, 0.36), (0.10, 0.42, 0.66), (0.25, 0.74, 0.80), (0.80, 0.96, 0.90), (1, 1, 1)]


def shade(palette: list[Any], share: Array) -> Array:
    stops = np.linspace(0, 1, len(palette))
    return np.stack([np.interp(share, stops, channel) for channel in zip(*palette)], axis=-1)


def read(reader: Any, path: Path) -> Any:
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


class Camera:
    """Looks down on a point from an azimuth and an elevation in degrees, and spans some width."""

    def __init__(self, centre: list[float], azimuth: float, elevation: float, span: float) -> None:
        a, e = np.radians([azimuth, elevation])
        right = np.array([-np.sin(a), np.cos(a), 0])
        towards = np.array([np.cos(a) * np.cos(e), np.sin(a) * np.cos(e), np.sin(e)])
        self.turn = np.array([right, np.cross(right, towards), towards])
        self.matrix = self.turn * WIDTH / span
        self.shift = np.array([WIDTH / 2, HEIGHT / 2, 0]) - self.matrix @ centre

    def project(self, points: Array) -> Array:
        """The column, the row, and the nearness to the eye."""
        return np.asarray(points @ self.matrix.T + self.shift)


def rasterize(corners: Array, values: Array) -> tuple[Array, Array]:
    """The nearness of the nearest triangle at each pixel, and its corners' values interpolated."""
    nearness = np.full((HEIGHT, WIDTH), -np.inf)
    pixels = np.zeros((HEIGHT, WIDTH, values.shape[-1]))
    for triangle, own in zip(corners, values):
        edges = (triangle[1:, :2] - triangle[0, :2]).T
        if abs(np.linalg.det(edges)) < 1e-9:
            continue
        left, top = np.maximum(np.floor(triangle[:, :2].min(axis=0)), 0).astype(int)
        right, bottom = np.clip(triangle[:, :2].max(axis=0) + 1, 0, (WIDTH, HEIGHT)).astype(int)
        box = np.s_[top:bottom, left:right]
        centres = np.stack(np.meshgrid(np.arange(left, right), np.arange(top, bottom)), axis=-1)
        shares = (centres + 0.5 - triangle[0, :2]) @ np.linalg.inv(edges).T
        weights = np.concatenate([1 - shares.sum(axis=-1, keepdims=True), shares], axis=-1)
        here = weights @ triangle[:, 2]
        seen = (weights >= -1e-9).all(axis=-1) & (here > nearness[box])
        nearness[box][seen] = here[seen]
        pixels[box][seen] = weights[seen] @ own
    return nearness, pixels


def paint_solids(path: Path, camera: Camera) -> tuple[Array, Array]:
    """The solids, lit and coloured by the pressure, and their nearness."""
    skin = read(vtkXMLPolyDataReader(), path)
    triangles = vtk_to_numpy(skin.GetPolys().GetConnectivityArray()).reshape(-1, 3)
    normals = vtk_to_numpy(skin.GetPointData().GetNormals()) @ camera.turn.T
    values = np.column_stack([normals, vtk_to_numpy(skin.GetPointData().GetArray("p"))])
    corners = camera.project(vtk_to_numpy(skin.GetPoints().GetData()))
    nearness, pixels = rasterize(corners[triangles], values[triangles])
    normal = pixels[..., :3] / np.maximum(np.linalg.norm(pixels[..., :3], axis=-1), 1e-9)[..., None]
    diffuse = np.maximum(normal @ [-0.36, -0.48, 0.8], 0)[..., None]
    gloss = np.maximum(normal @ [-0.19, -0.253, 0.9487], 0)[..., None] ** 40
    color = shade(ICE, pixels[..., 3] / MOST_PRESSURE) * (0.35 + 0.75 * diffuse) + 0.25 * gloss
    return np.where(np.isfinite(nearness)[..., None], color, NIGHT), nearness


def add_shocks(picture: Array, nearness: Array, grid: Any, camera: Camera) -> None:
    """Gas glows by its temperature, and is the more opaque the steeper its pressure is."""
    shape, spacing = grid.GetDimensions()[::-1], np.array(grid.GetSpacing())
    p, temperature, hidden = (vtk_to_numpy(grid.GetPointData().GetArray(name)).reshape(shape)
                              for name in ("p", "T", "vtkGhostType"))
    slopes = np.gradient(np.where(hidden, np.nan, p), *spacing[::-1])
    steepness = np.sqrt(sum(np.nan_to_num(slope) ** 2 for slope in slopes))
    to_index = np.linalg.inv(camera.matrix[:2, :2] * spacing[:2])
    rows, columns = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    tilt = camera.matrix[2, :2] * spacing[:2] @ to_index
    ramp = tilt[0] * columns + tilt[1] * rows
    glow = shade(FLAME, np.linspace(0, 1, 256)).astype(np.float32)
    step = 1 / 3  # of a spacing
    for level in np.arange(0, shape[0] - 1, step):
        origin = camera.project(np.array(grid.GetOrigin()) + (0, 0, level * spacing[2]))
        transform = np.column_stack([to_index, 0.5 - to_index @ origin[:2]]).ravel()
        below, share = int(level), level % 1
        steep, heat = (
            np.asarray(Image.fromarray(((1 - share) * field[below] + share * field[below + 1])
                                       .astype(np.float32))
                       .transform((WIDTH, HEIGHT), Image.Transform.AFFINE, transform,
                                  Image.Resampling.BILINEAR))
            for field in (steepness, temperature))
        seen = (steep > FAINT) & (ramp + origin[2] - tilt @ origin[:2] > nearness)
        density = np.minimum((steep[seen] - FAINT) / STEEP, 1)
        opacity = 1 - np.exp(-THICK * density * step * spacing[2])
        color = glow[np.clip(255 * heat[seen] / MOST_HEAT, 0, 255).astype(int)]
        picture[seen] += opacity[:, None] * (color - picture[seen])


def write(image: Image.Image, place: tuple[int, int], text: str, anchor: str) -> None:
    font = ImageFont.truetype("DejaVuSans.ttf", 17)
    ImageDraw.Draw(image).text(place, text, fill=(200, 204, 214), font=font, anchor=anchor)


def add_bar(image: Image.Image, left: int, palette: list[Any], label: str, top: float) -> None:
    row, length = image.height - 44, 230
    colors = np.tile(shade(palette, np.linspace(0, 1, length)), (11, 1, 1))
    image.paste(Image.fromarray((255 * colors).astype(np.uint8)), (left, row))
    write(image, (left, row - 8), label, "ls")
    write(image, (left, row + 14), "0", "la")
    write(image, (left + length, row + 14), f"≥ {top:g}", "ra")


def draw_frame(folder: Path, number: int, camera: Camera) -> Image.Image:
    picture, nearness = paint_solids(folder / f"solids-{number:04}.vtp", camera)
    grid = read(vtkXMLImageDataReader(), folder / f"frame-{number:04}.vti")
    add_shocks(picture, nearness, grid, camera)
    image = Image.fromarray((255 * np.clip(picture, 0, 1)).astype(np.uint8)).reduce(FINE)
    time = json.loads((folder / "summary.json").read_text())["frames"][number]["time"]
    write(image, (30, 40), f"t = {time:g}", "ls")
    return image


def draw_scene(folder: Path, numbers: list[int], camera: Camera, target: Path) -> None:
    """Draws some frames of a run side by side."""
    image = Image.fromarray(np.hstack([np.asarray(draw_frame(folder, n, camera)) for n in numbers]))
    add_bar(image, 30, ICE, "pressure on the body", MOST_PRESSURE)
    add_bar(image, 300, FLAME, "temperature in the shocks", MOST_HEAT)
    image.save(target, optimize=True)
