#!/usr/bin/env python3
"""Writes knot.stl beside this file: a closed tube along a trefoil knot, as a binary STL file."""
import math
import struct
from pathlib import Path

Vector = tuple[float, float, float]

RADIUS = 0.5  # of the tube; the knot is about 6 across, and its strands stay 0.7 apart
RINGS, CORNERS = 108, 16


def centre(angle: float) -> Vector:
    reach = 2 + 0.95 * math.cos(3 * angle)
    return reach * math.cos(2 * angle), reach * math.sin(2 * angle), 1.05 * math.sin(3 * angle)


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def unit_cross(a: Vector, b: Vector) -> Vector:
    x, y, z = a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length


def vertex(ring: int, corner: int) -> Vector:
    """The indices wrap round, so that the facets at the seams share their vertices exactly."""
    angle, turn = math.tau * (ring % RINGS) / RINGS, math.tau * (corner % CORNERS) / CORNERS
    along = minus(centre(angle + 1e-4), centre(angle - 1e-4))
    aside = unit_cross(along, (0, 0, 1))  # the knot never runs along z
    above = unit_cross(along, aside)
    x, y, z = (middle + RADIUS * (math.cos(turn) * a + math.sin(turn) * b)
               for middle, a, b in zip(centre(angle), aside, above))
    return x, y, z


def facet(a: Vector, b: Vector, c: Vector) -> bytes:
    return struct.pack("<12fH", *unit_cross(minus(b, a), minus(c, a)), *a, *b, *c, 0)


def main() -> None:
    facets = []
    for ring in range(RINGS):
        for corner in range(CORNERS):
            a, b = vertex(ring, corner), vertex(ring, corner + 1)
            c, d = vertex(ring + 1, corner + 1), vertex(ring + 1, corner)
            facets += [facet(a, b, c), facet(a, c, d)]
    header = b"A trefoil knot".ljust(80) + struct.pack("<I", len(facets))
    Path(__file__).with_suffix(".stl").write_bytes(header + b"".join(facets))


if __name__ == "__main__":
    main()
