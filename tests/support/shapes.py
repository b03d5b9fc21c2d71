"""Random solids that leave corners and gaps in the unit square, as inequalities."""
import math


def turned_axes(angle):
    cos, sin = math.cos(angle), math.sin(angle)
    return f"({cos}*(x - 0.5) + {sin}*(y - 0.503))", f"({cos}*(y - 0.503) - {sin}*(x - 0.5))"


def vessel(draw):
    """All that lies outside a convex polygon."""
    count, turn = draw.randint(3, 7), draw.uniform(0, math.pi)
    angles = [turn + 2 * math.pi * (k + draw.uniform(-0.2, 0.2)) / count for k in range(count)]
    return " or ".join(f"{turned_axes(a)[0]} > {draw.uniform(0.15, 0.35)}" for a in angles)


def nearly_aligned_room(draw):
    along, across = turned_axes(draw.uniform(0.005, 0.04))
    return f"abs({along}) > {draw.uniform(0.3, 0.4)} or abs({across}) > {draw.uniform(0.3, 0.4)}"


def wedge(draw):
    along, across = turned_axes(draw.uniform(0, 0.8))
    return f"abs({across}) > {10 ** draw.uniform(-2, 0.3)}*({along} + 0.4)"


def channel(draw):
    return f"abs({turned_axes(draw.uniform(0, 0.8))[1]}) > {10 ** draw.uniform(-0.5, 1)}/64"


SHAPES = [vessel, nearly_aligned_room, wedge, channel]
