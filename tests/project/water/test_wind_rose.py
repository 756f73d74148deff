import pytest

from reach_assess.problems import InputError
from reach_assess.project.water.wind_rose import read_wind_rose

WIDE = "direction,10,1000\n0,20,27\n90,15,20\n180,21,28\n270,25,34\n"
LONG = "direction,return_period,wind_speed\n" + "".join(
    f"{d},1000,{rare}\n{d},10,{common}\n"
    for d, common, rare in ((90, 15, 20), (180, 21, 28), (270, 25, 34), (360, 20, 27))
)
DUTCH = "Windrichting;T=10;T=1.000 jaar\nN;20,0;27\nO;15;20\nZ;21;28\nW;25;34\n"
KMH = "direction,10 (km/h),1000 (km/h)\n0°,72,97.2\n90°,54,72\n180°,75.6,100.8\n270°,90,122.4\n"


def read(folder, text):
    (folder / "wind.csv").write_text(text, encoding="utf-8")
    return read_wind_rose(folder, "wind.csv")[0]


@pytest.mark.parametrize("text", [WIDE, LONG, DUTCH, KMH, WIDE.replace("1000", "1.00E+03")])
def test_every_layout_gives_the_same_rose(tmp_path, text):
    rose = read(tmp_path, text)
    assert rose.directions.tolist() == [0, 90, 180, 270]
    assert rose.return_periods[3] == pytest.approx([10, 1000])
    assert [speeds[1] for speeds in rose.speeds] == pytest.approx([27, 20, 28, 34])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("270,25,34\n", "", "equal sectors"),
        ("270,25,34\n", "270,25,34\n360,20,27\n", "each given once"),
        ("25,34", "25,24", "does not rise from 10 to 1000"),
        ("25,34", "25,", "empty"),
        ("25,34", "25,120", "not a plausible wind_speed"),
        (",10,", ",often,", "not a return period"),
        ("270", "left", "not a direction"),
    ],
)
def test_a_faulty_rose_is_refused(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, WIDE.replace(old, new))
