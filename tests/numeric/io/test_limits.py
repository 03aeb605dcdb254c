"""A small file that declares too much is refused before anything of that size is made."""

import struct
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
import tifffile

from legdiff import InputError


@pytest.fixture
def refused(read):
    def check(path, **options):
        tracemalloc.start()
        try:
            with pytest.raises(InputError, match="past the limit"):
                read(path, **options)
            return tracemalloc.get_traced_memory()[1] < 30_000_000
        finally:
            tracemalloc.stop()

    return check


@pytest.mark.parametrize(
    "declared",
    [
        {"shape": (150_000, 300), "dtype": "f8"},
        {"shape": (60_000_000, 3), "dtype": "f8"},
        {"shape": (40_000_000,), "dtype": [(f"c{at}", "f8") for at in range(100)]},
        {"shape": (1000,), "dtype": [("x", "f8"), ("text", "S10000000")]},
        {"shape": (9, 9), "dtype": "f8", "chunks": (20_000, 20_000), "maxshape": (None, None)},
        {"shape": (3000, 3000), "dtype": "f4", "chunks": (1, 1)},
        {"shape": (49_000_000, 4), "dtype": "f8"},
        {"shape": (49_000_000,), "dtype": [(name, "f8") for name in "xyu"]},
    ],
)
def test_an_hdf5_data_set(tmp_path, refused, declared):
    with pytest.importorskip("h5py").File(tmp_path / "data", "w") as file:
        file.create_dataset("u", **declared)
    assert refused(tmp_path / "data")


@pytest.mark.parametrize(("long", "options"), [("x", {}), ("t", {"select": "t=0"})])
def test_a_netcdf_coordinate(tmp_path, refused, long, options):
    with pytest.importorskip("netCDF4").Dataset(tmp_path / "data", "w") as file:
        for dim in "tyx":
            file.createDimension(dim, 150_000_000 if dim == long else 9)
            file.createVariable(dim, "f8", (dim,), chunksizes=(9,))
        file.createVariable("u", "f4", (*"tyx",), chunksizes=(9, 9, 9))
    assert refused(tmp_path / "data", **options)


def test_a_numpy_stack_that_must_be_loaded_whole(tmp_path, refused):
    with (tmp_path / "data").open("wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 100, 100)}
        np.lib.format.write_array_header_1_0(stream, header)
    assert refused(tmp_path / "data", frame=1)


def test_rasters(tmp_path, save, refused):
    tifffile.imwrite(tmp_path / "data", np.zeros((4, 5), "f4"), metadata=None)
    with tifffile.TiffFile(tmp_path / "data", mode="r+b") as file:
        file.pages[0].tags["ImageWidth"].overwrite(2**31)
    assert refused(tmp_path / "data")
    assert refused(save(struct.pack("<4s2h6d", b"DSBB", 30_000, 30_000, 0, 1, 0, 1, 0, 1)))
    assert refused(save("DSAA\n200000 2\n0 1\n0 1\n0 1\n"))


@pytest.fixture
def workbook(tmp_path):
    """Write the XML of rows, and one more part, which is the strings or else is never used."""

    def write(rows, part="xl/media/part.xml", content="<sst/>", *, strings=True):
        kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
        listed = f'<Override PartName="/{part}" ContentType="{kind}"/>' * strings
        openpyxl.Workbook().save(tmp_path / "empty.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "empty.xlsx") as empty,
            zipfile.ZipFile(tmp_path / "data", "w", zipfile.ZIP_DEFLATED) as book,
        ):
            for name in empty.namelist():
                text = empty.read(name).decode().replace("<sheetData/>", "<sheetData></sheetData>")
                text = text.replace("<Override", f"{listed}<Override", 1)
                book.writestr(name, text.replace("</sheetData>", f"{rows}</sheetData>"))
            book.writestr(part, content)
        return tmp_path / "data"

    return write


@pytest.mark.parametrize(
    ("cell", "rows"),
    [("<v>1</v>", [2_000_000_000]), ("", range(1, 13_000)), ("<v>1</v>", range(1, 400))],
    ids=["far row", "wide formats", "far column"],
)
def test_a_sheet(workbook, refused, cell, rows):
    assert refused(
        workbook("".join(f'<row r="{at}"><c r="XFD{at}">{cell}</c></row>' for at in rows))
    )


@pytest.mark.parametrize("part", ["xl/strings.xml", "xl/media/strings.xml"])
def test_the_strings_of_a_workbook(workbook, refused, part):
    assert refused(workbook("", part, f"<sst><si><t>{'a' * 3_000_000}</t></si></sst>"))
    assert refused(workbook("", part, '<!DOCTYPE sst [<!ENTITY a "aaa">]><sst>&a;&a;</sst>'))


def test_a_part_of_a_workbook_that_is_not_read_has_no_limit(workbook, read):
    rows = "".join(f"<row>{f'<c><v>{at}.5</v></c>' * 5}</row>" for at in (1, 7, 3, 4))
    path = workbook(rows, "xl/embeddings/a.bin", "a" * 6_000_000, strings=False)
    assert read(path).values.shape == (5, 4)


def test_scattered_points(tmp_path, read):
    np.save(tmp_path / "data.npy", np.random.default_rng(0).random((100_001, 3)))
    with pytest.raises(InputError, match="past the limit of 100,000 scattered"):
        read(tmp_path / "data.npy")
