"""Named shapes. Each is also a shape in section files and on the command line."""

from femtorsion.shapes.basic import circle, ellipse, polygon, rectangle, regular_polygon

__all__ = ["circle", "ellipse", "polygon", "rectangle", "regular_polygon"]
