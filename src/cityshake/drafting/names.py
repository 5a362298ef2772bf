"""What the names of files and columns suggest, in the languages of some seismic countries.

The lists of words are model-labelled.
"""

import re
from collections.abc import Iterable

from cityshake.base.words import fold
from cityshake.hazard.labels import named_in
from cityshake.hazard.measures import INTENSITY, PGA, PGV, period_of
from cityshake.inputs.layers.geometry import X_WORDS, Y_WORDS

_WORDS = {
    "id": r"id\w{0,3}|\w{0,6}id|cod|code|codigo|codice|kod|kodu|uavt",
    "row number": r"objectid|fid|index",
    "name": r"name|nome|nombre|nom|ad|adi|ονομα\w*",
    "x": X_WORDS,
    "y": Y_WORDS,
    "building": r"buildings?|bldgs?|footprints?|edifici\w*|bina\w*|batiments?|κτ[ιη]ρι\w*",
    "block": r"blocks?|manzanas?|isolat[io]|quarteir\w+|ilots?|τετραγων\w+",
    "district": r"districts?|distri[tc]+os?|wards?|boroughs?|neighbou?rhoods?|barrios?|bairros?"
    r"|freguesias?|quartier\w*|ilce\w*|mahalle\w*|συνοικι\w+",
    "count": r"count|number|numero|num|no|n|total|of|de|di|adet|sayisi|πληθοσ",
    "structure": r"struct\w*|estru\w+|struttur\w+|materia\w+|typolog\w+|tipolog\w+|taxonomy"
    r"|frame|walls?|tasiyici|υλικο",
    "building class": r"(building|bldg|vuln\w*|construction|hazus|ems\w*) (class|classe)"
    r"|construction( type)?$|classe vuln\w*|sistema constru\w+|konstruksi|struktur|malzeme"
    r"|φερων",
    "walls": r"walls?|pared\w*|muros?|murs?|dinding|duvar",
    "other part": r"roof\w*|techos?|tetto|cubierta|cobertura|toit\w*|cati|atap|στεγη\w*|floors?"
    r"|pisos?|solai\w?|foundations?|facade|cladding|surface|fence|damage|condition|use|name",
    "amount": r"id|cost|value|area|height|length|thickness|year|age|count|number|n|store?ys?",
    "material": r"rc|urm|concrete|masonry|brick|stone|timber|wood|steel|adobe|betao|hormigon"
    r"|muratura|betonarme|yigma",
    "storeys": r"store?ys?|stories|floors|levels|pisos|plantas|piani|etages|kat|lantai|οροφ\w+",
    "year": r"year\w*|yr|built|ano|anio|anno|annee|yil|yili|tahun|ετοσ"
    r"|^beginning$|^any point$|date of construction|construction date",
    "period": r"period\w*|epoc\w+|age|era|(18|19|20)[0-9]{2}(a[0-9]{4})?",
    "built": r"built|constr\w+|costr\w+|yapim|insa\w*|dibangun|κατασκευ\w+",
    "other fact": r"survey\w*|census|censo|inspect\w+|renov\w+|remodel\w*|retrofit\w*|sale|sold"
    r"|tax|updated?|edit\w*|demoli\w+|damage|basements?|under\w+|below|roof|zone|hazard|risk|area",
    "about a fact": r"confidence|sources?|raw|accuracy|uom|reference",
    "height": r"height|altura|altezza|hauteur|yukseklik|yuksekligi|tinggi|υψοσ",
    "other height": r"min|wall|eaves?|store?y|floor|ceiling|sea|class|ft|feet",
    "part of a building": r"roof\w*|walls?|floors?|foundations?|facade|basements?|garage|parking",
    "kind": r"(sub)?type|class|nature|building$|use|usage|uso|occupancy|kullanim|χρηση",
    "standing": r"condition of construction|^condition o$",
    "underground": r"^is undergr\w*$",
    "building part": r"building ?parts?(?! [0-9])",
    "other layer": r"other ?constructions?|cadastral ?parcels?",
    "no building": r"(open air |swimming )?pool|roof|canopy|carport|ruins?|bridge( structure)?"
    r"|houseboat|static caravan|(storage|slurry) tank|digester|silo|greenhouse|glasshouse",
    "not standing": r"ruins?|demolished|projected|under construction",
    "home": r"(individual |collective )?residen(ce|tial|cial|ziale)|residence for communities"
    r"|(two|more than two) dwellings?|(dwelling |semidetached )?houses?|apartments?|flats"
    r"|(semi )?detached|semi|terraced?|bungalow|dormitory|mixed( use)?|viviendas?|konut|κατοικια",
    "not known": r"unknown|unpopulated|yes",
    "yes": r"true|t|yes|y|1",
    "code level": r"code|design|ductility|seismic",
    "seismic": r"design|ductility|seismic|level",
    "design": r"code|design|ductility|quality",
    "use": r"use|usage|uso|occupancy|kullanim|χρηση",
    "floor_area": r"floor ?area|gfa|floor m2|official area value",
    "footprint_area": r"footprint ?area|plan ?area",
    "value": r"replacement|cost",
    "occupants": r"occupants|residents?|residentes|residenti|population|pop|inhabitants"
    r"|habitantes|abitanti|nufus|κατοικοι",
    "shelters": r"shelters?|refugios?|abrigos?|toplanma",
    "facilities": r"facilit(y|ies)|hospitals?|schools?",
    "depots": r"depots?",
    "intensity": r"intensi(ty|dad|dade|ta)",
    "ground": r"vs ?30|dem|dtm|elevation|slope",
}


def words(name: str) -> list[str]:
    """The words of a name, without case or accents.

    >>> words("NumberOfStories"), words("building:levels")
    (['number', 'of', 'stories'], ['building', 'levels'])
    """
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return [fold(word) for word in re.findall(r"[^\W_]+", parted)]


def suggests(name: str, meaning: str) -> bool:
    """Whether a name has a word with this meaning.

    >>> suggests("YearBuilt", "year"), suggests("piano", "year")
    (True, False)
    """
    return re.search(rf"\b(?:{_WORDS[meaning]})\b", " ".join(words(name))) is not None


def means(value: str, meaning: str) -> bool:
    """Whether a whole value has this meaning, less any number or code list's address before it.

    >>> means("1_residential", "home"), means("non-residential", "home")
    (True, False)
    """
    said = " ".join(words(value.rpartition("/")[2] if "://" in value else value))
    return re.fullmatch(rf"(?:[0-9]+ )*(?:{_WORDS[meaning]})", said) is not None


def suggesting(names: Iterable[str], meaning: str) -> list[str]:
    """The names with this meaning, the plainest first."""
    found = [name for name in names if suggests(name, meaning)]
    return sorted(found, key=lambda name: len(words(name)))


def counts_buildings(name: str) -> bool:
    """Whether a name says "number of buildings" and no more. Tables count other things too.

    >>> [counts_buildings(name) for name in ("count", "n_buildings", "damaged_buildings")]
    [True, True, False]
    """
    if fold(name) in ("no", "no.", "#"):
        return False
    meant = [suggests(word, "count") or suggests(word, "building") for word in words(name)]
    return bool(meant) and all(meant)


def measure_in(name: str) -> str | None:
    """The measure of shaking that a name mentions, as a run would read the name.

    >>> measure_in("cont_pga"), measure_in("SA(0.3) [g]"), measure_in("MMI"), measure_in("zone")
    ('PGA', 'SA(0.3)', 'intensity', None)
    """
    for each in named_in(name):
        if each in (PGA, PGV, INTENSITY) or period_of(each):
            return each
    return INTENSITY if suggests(name, "intensity") else None
