"""WKT and GeoJSON, through shapely. Coordinates are taken as plane x and y."""

import json
import re
from itertools import accumulate
from typing import Any

import numpy as np
import shapely

from femtorsion.errors import InputError, LimitError
from femtorsion.geometry.section import Section

_MAX_NESTING = 32  # GEOS recurses, and would overflow the stack


def read_wkt(text: str) -> Section:
    text = re.sub(r"(?im)^\s*(#.*$|SRID=\d+;)", "", text).strip()
    _require_shallow(text)
    try:
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(text, on_invalid="raise")
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        raise InputError(f"not valid WKT for straight-sided polygons: {error}") from None
    return Section.from_shapely(geometry)


def read_geojson(document: dict[str, Any]) -> Section:
    text = json.dumps(document)
    _require_shallow(text)
    try:
        with np.errstate(all="ignore"):
            geometry = shapely.from_geojson(text)
    except shapely.errors.ShapelyError as error:
        raise InputError(f"not valid GeoJSON: {error}") from None
    return Section.from_shapely(geometry)


def _require_shallow(text: str) -> None:
    steps = (1 if bracket in "([" else -1 for bracket in re.findall(r"[()\[\]]", text))
    if max(accumulate(steps), default=0) > _MAX_NESTING:
        raise LimitError(f"the geometry is nested more than {_MAX_NESTING} deep")
