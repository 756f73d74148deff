import pytest

from reach_assess.translation.spoken import dutch


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "Fails on overflow, slope_stability. The crest, and toe, is odd. Check the datum.",
            "Voldoet niet op overloop, macrostabiliteit. The crest, and toe, is odd. "
            "Controleer het referentievlak.",
        ),
        (
            "The water levels end at 12.50 m, which comes once in 1,250 years.",
            "De waterstanden eindigen bij 12,50 m, wat eens per 1.250 jaar voorkomt.",
        ),
        (
            "Unconfirmed: default d70, uplift against the total weight, which is not on the safe "
            "side, the area balance.",
            "Onbevestigd: standaardwaarde van d70, opbarsten tegen het totale gewicht, wat niet "
            "aan de veilige kant is, de oppervlaktebalans.",
        ),
        # The user's own words, numbers to type and paths stay as they are.
        ("There is no column 'water level'.", "Er is geen kolom 'water level'."),
        ("'1.5 m' is not a number.", "'1.5 m' is geen getal."),
        ("cv is a fraction: 12 % is 0.12.", "cv is een fractie: 12 % is 0.12."),
        ("There is no section 'St. Jan'.", "Er is geen dijkvak 'St. Jan'."),
        ("ditch and crest.csv, row 3", "ditch and crest.csv, rij 3"),
        ("Confirmed: no ditch", "Bevestigd: no ditch"),
        ("", ""),
    ],
)
def test_a_finished_text(english, expected):
    assert dutch().text(english) == expected


def test_a_distribution_keeps_its_numbers_apart():
    described = dutch().distribution("lognormal(mean 17.5, shift 10)")
    assert described == "lognormaal(gemiddelde 17,5; verschuiving 10)"
