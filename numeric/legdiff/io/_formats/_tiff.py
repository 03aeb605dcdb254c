"""List the images of a TIFF file, with the coordinates that GeoTIFF or ImageJ gives them."""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from legdiff import InputError
from legdiff.internal import import_extra
from legdiff.io._formats._variable import Dataset, Index, Variable, kind_of
from legdiff.io._reading import Reading

_DIMENSIONS = {"X": "x", "Y": "y", "S": "band", "C": "channel", "T": "time", "Z": "z"}
_GEOREFERENCES = "ModelTransformationTag", "ModelPixelScaleTag"
_PIXEL_IS_POINT, _GEOGRAPHIC, _DEGREE, _METRE = 2, 2, 9102, 9001


def open_tiff(reading: Reading, files: ExitStack) -> Dataset:
    """Each image, without its overviews. A transparency mask is a variable of flags."""
    import tifffile

    reading.format = "TIFF"
    file = files.enter_context(tifffile.TiffFile(reading.path, is_ome=False, is_mmstack=False))
    imagej = file.imagej_metadata or {}
    dataset: Dataset = {}
    for series in file.series:
        page = series.keyframe
        if dataset and page.is_reduced:
            continue
        stem = "valid" if page.is_mask else "image"
        count = sum(name.startswith(stem) for name in dataset)
        dataset[f"{stem}{count + 1}" if count else stem] = _image(series, imagej, reading)
    if not dataset:
        raise InputError(f"{reading.path} is a TIFF file with no image in it. Is it whole?")
    first = file.series[0].keyframe
    if first.is_geotiff or any(name in first.tags for name in _GEOREFERENCES):
        reading.format = "GeoTIFF"
        return dataset | _georeferenced(first, reading)
    worlds = [reading.path.with_suffix(suffix) for suffix in (".tfw", ".tifw", ".wld")]
    if reading.options.dx is None and (world := next(filter(Path.exists, worlds), None)):
        reading.warnings.append(f"{world} was not read. Give its steps as --dx and --dy.")
    return dataset | _calibrated(first, imagej)


def _image(series: Any, imagej: dict[str, Any], reading: Reading) -> Variable:
    import tifffile

    page = series.keyframe
    if page.photometric == tifffile.PHOTOMETRIC.PALETTE:
        reading.warnings.append("The image has a palette. Its indices were taken as the samples.")
    if page.tags.valueof("Orientation", 1) > 1:
        reading.warnings.append(
            "The image is tagged as mirrored or turned, and was read as stored."
        )

    def read(index: Index) -> Any:
        ends = np.add(page.dataoffsets, page.databytecounts, dtype=float)
        if ends.max(initial=0) > reading.path.stat().st_size:
            raise EOFError("its pixels run past its end")
        if page.compression not in tifffile.TIFF.DECOMPRESSORS or page.predictor == 3:
            import_extra("imagecodecs", extra="formats", purpose="This TIFF file's compression")
        return series.asarray(maxworkers=1)[index]

    attrs: dict[str, Any] = {}
    if imagej.get("cf") == 0:  # A straight line.
        attrs |= {"add_offset": imagej.get("c0", 0), "scale_factor": imagej.get("c1", 1)}
        attrs["units"] = imagej.get("vunit", "")
    elif "cf" in imagej:
        reading.warnings.append("ImageJ's curve of calibration was not applied to the values.")
    if (nodata := page.tags.valueof("GDAL_NODATA")) is not None:
        attrs["_FillValue"] = float(nodata.replace(",", "."))
    metadata = page.tags.valueof("GDAL_METADATA", "")
    for role, key in (("scale", "scale_factor"), ("offset", "add_offset"), ("unittype", "units")):
        given = re.findall(rf'role="{role}"[^>]*>([^<]*)<', metadata)
        if len(given) == page.samplesperpixel and len(set(given)) == 1:
            attrs[key] = given[0]
        elif given and key != "units":
            reading.warnings.append(f"The bands differ in their {role}, and it was not applied.")
    dims = [_DIMENSIONS.get(axis, "page") for axis in series.axes]
    dims = [f"{dim}_{at}" if dims.count(dim) > 1 else dim for at, dim in enumerate(dims)]
    chunk = max(series.shape, page.chunks, key=lambda shape: np.prod(shape, dtype=float))
    return Variable(
        series.shape, kind_of(series.dtype), read, series.dtype, chunk, tuple(dims), attrs
    )


def _georeferenced(page: Any, reading: Reading) -> Dataset:
    """The centres of the pixels, under the affine map from columns and rows to the model."""
    keys, tag = page.geotiff_tags or {}, page.tags.valueof
    scale, tie = tag("ModelPixelScaleTag"), tag("ModelTiepointTag")
    if (matrix := tag("ModelTransformationTag")) is not None:
        affine = np.reshape(matrix, (4, 4))[:2, [0, 1, 3]]
    elif scale is not None and tie is not None:
        affine = np.array([[scale[0], 0, 0], [0, -scale[1], 0]], dtype=float)
        affine[:, 2] = tie[3:5] - affine[:, :2] @ tie[:2]
    else:
        return {}
    if keys.get("GTRasterTypeGeoKey") != _PIXEL_IS_POINT:
        affine[:, 2] += affine[:, :2].sum(axis=1) / 2
    units = ("m", "m") if keys.get("ProjLinearUnitsGeoKey") == _METRE else ("", "")
    geographic = keys.get("GTModelTypeGeoKey") == _GEOGRAPHIC
    if geographic and keys.get("GeogAngularUnitsGeoKey", _DEGREE) == _DEGREE:
        units = "degrees_east", "degrees_north"
    if keys.get("ProjectedCSTypeGeoKey") == 3857:
        reading.warnings.append(
            "The map is in Web Mercator, whose metres are 1/cos(latitude) too many, so slopes "
            "come out too small. Reproject it to a local system."
        )
    if affine[0, 1] or affine[1, 0]:
        return {
            name: _rotated(page, row, unit)
            for name, row, unit in zip(("easting", "northing"), affine, units, strict=True)
        }
    return {
        "x": _even("x", page.imagewidth, affine[0, 2], affine[0, 0], units[0]),
        "y": _even("y", page.imagelength, affine[1, 2], affine[1, 1], units[1]),
    }


def _calibrated(page: Any, imagej: dict[str, Any]) -> Dataset:
    """ImageJ's pixels a unit. In other files the resolution is that of a printer."""
    if (unit := imagej.get("unit")) in (None, "pixel", "pixels") or "XResolution" not in page.tags:
        return {}
    units = (str(each).replace("\\u00B5", "µ") for each in (unit, imagej.get("yunit", unit)))
    sides = zip("xy", (page.imagewidth, page.imagelength), page.resolution, units, strict=True)
    return {name: _even(name, count, 0, 1 / density, own) for name, count, density, own in sides}


def _even(name: str, count: int, first: float, step: float, units: str) -> Variable:
    def read(index: Index) -> Any:
        return (first + step * np.arange(count))[index]

    return Variable((count,), "numbers", read, chunk=(count,), dims=(name,), attrs={"units": units})


def _rotated(page: Any, row: Any, units: str) -> Variable:
    shape = page.imagelength, page.imagewidth

    def read(index: Index) -> Any:
        down, across = np.indices(shape, sparse=True)
        return (row[0] * across + row[1] * down + row[2])[index]

    return Variable(shape, "numbers", read, chunk=shape, dims=("y", "x"), attrs={"units": units})
