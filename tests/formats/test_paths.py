from pathlib import Path

import pytest

from reach_assess.formats.paths import resolve
from reach_assess.problems import InputError

FOLDER = Path("project")


def test_backslashes_and_stray_spaces_are_allowed():
    assert resolve(FOLDER, " ..\\data\\dijk 1.gpkg ") == FOLDER / ".." / "data" / "dijk 1.gpkg"


@pytest.mark.parametrize(
    "text", ["D:\\gis\\a.tif", "c:/a.tif", "\\\\server\\gis\\a.tif", "vsi/a.tif"]
)
def test_drives_and_shares_are_files(text):
    assert resolve(FOLDER, text).name == "a.tif"


@pytest.mark.parametrize(
    "text", ["https://example.invalid/a.tif", "s3://b/a.tif", "/vsis3/b/a.tif", "PG:dbname=gis"]
)
def test_addresses_are_refused(text):
    with pytest.raises(InputError, match="files only"):
        resolve(FOLDER, text)


def test_a_backslash_that_toml_took_for_an_escape_is_explained():
    with pytest.raises(InputError, match="single quotes"):
        resolve(FOLDER, "data\terrain.tif")
