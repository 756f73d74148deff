"""The kinds of doubt that can withhold a pass, and what settles each."""

from dataclasses import dataclass
from enum import StrEnum


class DoubtKind(StrEnum):
    CONTRADICTS_TERRAIN = "contradicts_terrain"
    REACHES_INTO_WATER = "reaches_into_water"
    CONTRADICTS_INPUT = "contradicts_input"
    LEVELS_OUT_OF_ORDER = "levels_out_of_order"
    UNSEEN_HINTERLAND = "unseen_hinterland"
    UNSEEN_FORELAND = "unseen_foreland"
    UNSEEN_SOIL = "unseen_soil"
    OUTSIDE_SOIL_MODEL = "outside_soil_model"
    OTHER_SOIL = "other_soil"
    DEEPER_AQUIFER = "deeper_aquifer"
    NO_PROFILE_NEARBY = "no_profile_nearby"
    OPENING = "opening"
    LOW_FORELAND = "low_foreland"
    COARSE_TERRAIN = "coarse_terrain"
    OTHER_READING = "other_reading"
    AVERAGED_GEOMETRY = "averaged_geometry"
    WATER_SIDE = "water_side"
    LEFT_OUT = "left_out"
    DOUBTFUL_WAVES = "doubtful_waves"
    SHORT_WATER_LEVELS = "short_water_levels"
    DISTANT_LOCATION = "distant_location"
    MARGINAL_WAVES = "marginal_waves"
    TRAJECTORY_LENGTH = "trajectory_length"
    CANNOT_STAND = "cannot_stand"
    UNLIKELY_SURVIVAL = "unlikely_survival"
    OBSERVED_BOIL = "observed_boil"
    FIRST_LOOK = "first_look"


@dataclass(frozen=True)
class DoubtText:
    label: str
    dutch_label: str
    remedy: str
    dutch_remedy: str


DOUBT_TEXTS = {
    DoubtKind.CONTRADICTS_TERRAIN: DoubtText(
        "A given value contradicts the terrain",
        "Een opgegeven waarde wijkt af van het terrein",
        "Leave the value out to use the measured one, or confirm it for this place.",
        "Laat de waarde weg om de gemeten waarde te gebruiken, of bevestig haar voor deze plek.",
    ),
    DoubtKind.REACHES_INTO_WATER: DoubtText(
        "The seepage path starts beyond the foreland",
        "De kwelweg begint voorbij het voorland",
        "Put the entry point where the foreland's cover ends, or confirm it for this place.",
        "Leg het intredepunt waar de deklaag van het voorland eindigt, of bevestig het hier.",
    ),
    DoubtKind.CONTRADICTS_INPUT: DoubtText(
        "Given values contradict each other",
        "Opgegeven waarden spreken elkaar tegen",
        "Correct the value that is wrong.",
        "Verbeter de waarde die onjuist is.",
    ),
    DoubtKind.LEVELS_OUT_OF_ORDER: DoubtText(
        "The levels do not fit together",
        "De hoogtes passen niet bij elkaar",
        "Check the datum, unit and sign of the terrain, the water levels and the given levels.",
        "Controleer referentievlak, eenheid en teken van terrein, waterstanden en hoogtes.",
    ),
    DoubtKind.UNSEEN_HINTERLAND: DoubtText(
        "Unseen ground behind the dike",
        "Onbekend terrein achter de dijk",
        "Survey the ground here, or add the buildings and the ditches with their depths.",
        "Meet het terrein hier in, of voeg de gebouwen en de sloten met hun diepte toe.",
    ),
    DoubtKind.UNSEEN_FORELAND: DoubtText(
        "Unseen ground in front of the dike",
        "Onbekend terrein voor de dijk",
        "Survey the bed here, and add it as bathymetry.",
        "Peil de bodem hier, en voeg die toe als bathymetrie.",
    ),
    DoubtKind.UNSEEN_SOIL: DoubtText(
        "The soil raster ends before an exit",
        "Het ondergrondraster eindigt voor een uittredepunt",
        "Extend the raster over the hinterland.",
        "Breid het raster uit over het achterland.",
    ),
    DoubtKind.OUTSIDE_SOIL_MODEL: DoubtText(
        "The soil layers do not cover this part of the dike",
        "De ondergrondschematisatie dekt dit deel van de dijk niet",
        "Extend the segments or the layer table, or give the soil here in a zone or a table.",
        "Breid de segmenten of de lagentabel uit, of geef de ondergrond hier in een zone of tabel.",
    ),
    DoubtKind.OTHER_SOIL: DoubtText(
        "No profile lies on these soil layers",
        "Er ligt geen profiel op deze grondlagen",
        "Add a profile here, or let the section end where the layers change.",
        "Voeg hier een profiel toe, of laat het vak eindigen waar de lagen veranderen.",
    ),
    DoubtKind.DEEPER_AQUIFER: DoubtText(
        "A deeper aquifer may govern",
        "Een diepere watervoerende laag kan maatgevend zijn",
        "Mark only the governing sand as an aquifer, or confirm that the deeper one is harmless.",
        "Markeer alleen het maatgevende zand als watervoerend, of bevestig dat het diepere geen "
        "rol speelt.",
    ),
    DoubtKind.NO_PROFILE_NEARBY: DoubtText(
        "No profile nearby",
        "Geen profiel in de buurt",
        "Add a profile here.",
        "Voeg hier een profiel toe.",
    ),
    DoubtKind.OPENING: DoubtText(
        "There may be an opening through the dike",
        "Er zit mogelijk een opening in de dijk",
        "Assess the structure on its own and confirm it, or add the buildings that stand here.",
        "Beoordeel het kunstwerk apart en bevestig het, of voeg de gebouwen toe die hier staan.",
    ),
    DoubtKind.LOW_FORELAND: DoubtText(
        "The foreland is lower between the profiles",
        "Het voorland ligt tussen de profielen lager",
        "Choose a smaller profile_spacing, so that a profile crosses this place.",
        "Kies een kleinere profile_spacing, zodat een profiel deze plek kruist.",
    ),
    DoubtKind.COARSE_TERRAIN: DoubtText(
        "The terrain's cells are coarse",
        "De cellen van het terrein zijn grof",
        "Use a terrain model with cells of 1 m or less.",
        "Gebruik een terreinmodel met cellen van 1 m of kleiner.",
    ),
    DoubtKind.OTHER_READING: DoubtText(
        "The profile can be read in another way",
        "Het profiel kan ook anders worden gelezen",
        "Look at the profile, and fix its toes and crest with a correction.",
        "Bekijk het profiel, en leg de tenen en de kruin vast met een correctie.",
    ),
    DoubtKind.AVERAGED_GEOMETRY: DoubtText(
        "The shape is averaged",
        "De vorm is gemiddeld",
        "Assess each profile with its own measured shape, or confirm the average.",
        "Beoordeel elk profiel met zijn eigen gemeten vorm, of bevestig het gemiddelde.",
    ),
    DoubtKind.WATER_SIDE: DoubtText(
        "The water may be on the other side",
        "Het water ligt mogelijk aan de andere kant",
        "Check water_side. If it is right, set check_water_side = false in [profiles].",
        "Controleer water_side. Klopt die, zet dan check_water_side = false in [profiles].",
    ),
    DoubtKind.LEFT_OUT: DoubtText(
        "A value that adds load is left out",
        "Een waarde die belasting toevoegt ontbreekt",
        "Give the parameter, or confirm that it does not apply here.",
        "Geef de parameter op, of bevestig dat die hier niet van toepassing is.",
    ),
    DoubtKind.DOUBTFUL_WAVES: DoubtText(
        "The waves' datum or direction is doubtful",
        "Het referentievlak of de richting van de golven is twijfelachtig",
        "Check the datum of the wave input, and that directions are those that waves come from.",
        "Controleer het referentievlak van de golven, en of de richtingen de herkomst aangeven.",
    ),
    DoubtKind.SHORT_WATER_LEVELS: DoubtText(
        "The water levels stop short of the norm",
        "De waterstanden reiken niet tot de norm",
        "Add levels or model runs that are at least as rare as the norm.",
        "Voeg waterstanden of modelberekeningen toe die minstens zo zeldzaam zijn als de norm.",
    ),
    DoubtKind.DISTANT_LOCATION: DoubtText(
        "The hydraulic location lies far away",
        "De hydraulische locatie ligt ver weg",
        "Add the database that has locations here, or confirm that this one holds.",
        "Voeg de database toe die hier locaties heeft, of bevestig dat deze locatie geldt.",
    ),
    DoubtKind.MARGINAL_WAVES: DoubtText(
        "It is not known which waves come with which water level",
        "Het is niet bekend welke golven bij welke waterstand horen",
        "Give [wind] and [waves], or compute the required crest level with Hydra-NL or Riskeer.",
        "Geef [wind] en [waves] op, of bereken het HBN met Hydra-NL of Riskeer.",
    ),
    DoubtKind.CANNOT_STAND: DoubtText(
        "By the input the slope could hardly stand",
        "Volgens de invoer kan het talud nauwelijks staan",
        "Check the strengths, the daily water level and the slope, or give clay_core.",
        "Controleer de sterktes, de dagelijkse waterstand en het talud, of geef clay_core op.",
    ),
    DoubtKind.UNLIKELY_SURVIVAL: DoubtText(
        "The survived flood does not fit the input",
        "Het overleefde hoogwater past niet bij de invoer",
        "Check the survived level and its datum, the soil, and whether the dike has changed since.",
        "Controleer het overleefde peil en zijn referentievlak, de ondergrond, en latere ingrepen.",
    ),
    DoubtKind.FIRST_LOOK: DoubtText(
        "The soil is a cautious guess",
        "De ondergrond is een voorzichtige schatting",
        "Give your own values for the soil.",
        "Geef uw eigen waarden voor de ondergrond op.",
    ),
    DoubtKind.OBSERVED_BOIL: DoubtText(
        "A boil was seen where the cover should hold",
        "Er is een wel gezien waar de deklaag zou moeten houden",
        "Bore through the cover at the boil, and give the thickness that you find.",
        "Boor bij de wel door de deklaag, en geef de gevonden dikte op.",
    ),
    DoubtKind.TRAJECTORY_LENGTH: DoubtText(
        "The trajectory's length is not given",
        "De lengte van het dijktraject is niet opgegeven",
        "Give trajectory_length in [standard].",
        "Geef trajectory_length op in [standard].",
    ),
}
