"""The catalogues are made from these word lists. The test part has its own, and the other parts share the rest."""

import functools
import re
import zlib
from collections.abc import Iterable
from typing import NamedTuple

from phonodex.languages.en.dictionary import all_pronunciations

# Each group is a forename, its nickname after a colon, and after a slash the forenames that sound nearly like it.
_WOMEN = """
    Elizabeth:Liz Jennifer:Jenny Margaret:Maggie Susan:Sue Katherine:Kate Patricia:Patty Deborah:Debbie Rebecca:Becky
    Victoria:Vicky Jessica:Jess Barbara:Barb Pamela:Pam Samantha:Sam Abigail:Abby Cynthia:Cindy Amanda:Mandy
    Kimberly:Kim Jacqueline:Jackie Judith:Judy Melissa:Mel Gwendolyn:Gwen Josephine:Josie Penelope:Penny Florence:Flo
    Mary/Marie/Maria Joan/Jane/June Laura/Nora/Cora Anna/Hannah Ellen/Helen Linda/Lydia Sarah/Tara/Clara Karen/Sharon
    Janet/Janice Emma/Gemma Molly/Holly/Polly Diana/Dana Tina/Nina/Gina Alice/Alison Carla/Darla Rita/Anita
    Stella/Bella Irene/Eileen Paula/Pauline Tracy/Stacy Monica/Veronica Sonia/Tanya Lucy/Lucia Hazel Ruth Priya Fatima
    Olga Ingrid Yolanda Naomi Chloe Bridget Leila Wendy Heather Miriam Sylvia Yvonne Carmen Imelda Phoebe Aisha Greta
    Daphne Esther Fiona Gloria Hilda Ursula Zoe Rosa Keiko Nadia Audrey Beatrice Colette Denise Elena Gail Joyce Maeve
"""
_MEN = """
    Michael:Mike Robert:Bob William:Bill Richard:Rick Joseph:Joe Thomas:Tom Charles:Charlie Daniel:Dan Matthew:Matt
    Anthony:Tony Andrew:Andy Edward:Ed Christopher:Chris Benjamin:Ben Nicholas:Nick Gregory:Greg Kenneth:Ken David:Dave
    Alexander:Alex Frederick:Fred Douglas:Doug Raymond:Ray Lawrence:Larry Joshua:Josh Peter:Pete Vincent:Vince
    Zachary:Zach Philip:Phil Stanley:Stan Walter:Walt Tim/Jim Ronald/Donald Brian/Ryan Gary/Barry/Harry Eric/Derek
    Jason/Mason Kevin/Evan/Devin Paul/Saul Ian/Ivan Colin/Calvin Dean/Gene Martin/Marvin Justin/Dustin Darren/Warren
    Neil/Noel Roy/Troy Kyle/Lyle Glenn/Sven Adam/Alan Simon/Simeon Omar/Oscar Bruce/Bryce Keith/Heath Ahmed Luis George
    Hugo Felix Rajiv Trevor Malcolm Nigel Pablo Dmitri Hassan Owen Gordon Clive Rupert Diego Hiroshi Isaac Julian Kurt
    Lionel Marco Otto Quentin Roger Seamus Tobias Victor Wayne Xavier Yusuf Angus Boris Cedric Duncan Enrique Graham
"""
_COMMON_SURNAMES = """
    Smith Johnson Williams Brown Jones Garcia Miller Davis Rodriguez Wilson Anderson Taylor Moore Jackson Lee Thompson
    White Harris Clark Robinson Walker Young King Wright Hill Green Baker Hall Campbell Carter Evans Turner Parker
    Collins Murphy Cook Cooper Bailey Reed Patel Khan Singh Novak Kowalski Olsen Walsh Keane Marsh Banks Hunter Foster
    Woods Stone Moss Crane Jenkins Fletcher Zimmerman Vasquez Nguyen Chen Wong Tanaka Schmidt Rossi Dubois Silva Costa
    Hughes Price Bennett Wood Barnes Ross Powell Long Butler Fisher Gibson Hayes Myers Ford Wallace Cole West Fox Shaw
    Holmes Rice Hunt Black Palmer Mills Grant Knight Ferguson Hawkins Dunn Perkins Hudson Spencer Gardner Payne Pierce
    Berry Wagner Watkins Snyder Hart Cunningham Lane Ruiz Harper Armstrong Carpenter Weaver Chavez Sims Lawson Fields
    Schultz Carr Castillo Wheeler Chapman Montgomery Burke Lynch Bishop Hansen Fuller Frost Doyle Quinn Sharma Gupta
    Haddad Cohen Levy Romano Fitzgerald Gallagher Sullivan Brennan Whitaker Pritchard Sinclair Thornton Vaughn Yates
"""
_SURNAME_ENDING = re.compile(
    r"[a-z]{3,7}(son|ley|ford|berg|well|wood|ski|etti|elli|quist|stein|worth|ington|mann|field|dale|ridge|brook|ez|ini)"
    r"|mc[a-z]{4,7}"
)
_DEPARTMENTS = """
    Marketing, Purchasing, Radiology, Finance, Human Resources, Legal, Cardiology, Shipping, Engineering, Security,
    Pharmacy, Customer Service, Oncology, Catering, Research, Admissions, Pediatrics, Maintenance, Sales, Neurology,
    Quality Control, Payroll, Training, Public Relations, Dermatology, Design, Archives, Physiotherapy, Planning,
    Technical Support, Maternity, Insurance, Transport, Pathology, Housekeeping, Compliance, Fundraising, Urology,
    Exports, Intensive Care, Printing, Licensing, Orthopedics, Translation, Internal Audit, Estates, Nutrition, Claims
"""
_ADJECTIVES = """
    Yellow Silver Broken Quiet Little Golden Frozen Wild Empty Lonely Electric Purple Wooden Secret Happy Distant Simple
    Heavy Sweet Hidden Final Crimson Velvet Restless Hollow Burning Crooked Gentle Bitter Endless Faded Savage Neon
    Paper Rusty Sleepy Tender Wicked Scarlet Silent Lucky Dusty Crystal Foolish Hungry Marble Narrow Pale Reckless
    Shallow Stolen Sunken Twisted Weary Amber Brave Careless Dizzy Fearless Glass Haunted Iron Jealous Lazy Magic
"""
_NOUNS = """
    Harbor River Garden Blanket Window Letter Mountain Ladder Station Pillow Orchard Dancer Candle Engine Shadow Kettle
    Island Thunder Jacket Heart Highway Mirror Ocean Angel Desert Feather Ghost Horizon Lantern Meadow Needle Orbit
    Parade Raven Sailor Tiger Umbrella Valley Wagon Anchor Balloon Canyon Diamond Ember Falcon Guitar Hammer Jungle
    Kingdom Lion Machine Ocelot Planet Rocket Sparrow Temple Violin Whisper Arrow Bridge Castle Dragon Forest Glacier
    Heron Kitten Lizard Magnet Pirate Rainbow Soldier Tunnel Volcano Wizard Badger Cactus Dolphin Eagle Flame Goblin
    Hurricane Comet Pebble Ribbon Satellite Tower Vulture Window Pilot Circus Chapel Compass Cradle Fountain Puppet
"""
_VERBS = """
    Chasing Waiting Falling Holding Leaving Dreaming Breaking Finding Painting Counting Watching Losing Riding Keeping
    Crossing Building Catching Selling Saving Stealing Climbing Following Missing Shaking Waking Hunting Facing
"""
_STREETS = """
    Alder Birch Cedar Maple Elm Willow Chestnut Walnut Poplar Spruce Magnolia Sycamore Juniper Laurel Hawthorn Aspen
    Church Market College Union Liberty Franklin Lincoln Madison Monroe Prospect Summit Highland Sunset Lakeview Canal
    Railroad Academy Commerce Pleasant Broad Grove Spring Cypress Dogwood Hickory Locust Mulberry Pearl Water Vine Queen
    Abbey Albion Beacon Quarry Ferry Granite Hillcrest Jubilee Linden Mission Oxford Primrose Regent Tudor Windsor York
"""
_TOWNS = """
    Springfield Dayton Albany Bristol Salem Dover Richmond Camden Newport Lancaster Aurora Fresno Tacoma Boulder Durham
    Trenton Norwich Reno Tulsa Omaha Concord Burbank Pasadena Augusta Toledo Lexington Mobile Provo Akron Savannah
"""


class Category(NamedTuple):
    """A kind of product. No two of its varieties mean the same, and none is the plain product."""

    products: tuple[str, ...]
    brands: tuple[str, ...]
    varieties: tuple[str, ...]
    amounts: tuple[str, ...]
    units: tuple[str, ...]


_CATEGORIES = """
    Cola, Lemonade, Ginger Ale; Pepsi, Schweppes, Shasta, Faygo; Diet, Cherry, Caffeine Free, Lime; 1 2 8 12 16 20; oz l
    Yogurt, Ice Cream; Chobani, Danone, Breyers; Strawberry, Vanilla, Low Fat, Peach, Salted Caramel; 6 16 32; oz lb
    Ground Coffee, Coffee Beans; Folgers, Lavazza, Kenco; Decaf, Dark Roast, Hazelnut, Colombian; 1 2 250 500; g kg lb
    Cereal, Granola; Kellogg's, Quaker, Kashi; Honey Nut, Multi Grain, Cinnamon, Frosted, Maple Pecan; 14 18 40; oz ct
    Milk, Creamer; Silk, Alpro, Borden; Almond, Oat, Chocolate, Skimmed, Soy; 1 2 4 16 64; oz l gal pt
    Ibuprofen, Aspirin, Melatonin; Bayer, Equate, Kirkland; Chewable, Children's, Coated; 5 15 50 81 200 400; mg mcg ml
    Potato Chips, Pretzels, Popcorn; Utz, Herr's, Walkers; Barbecue, Sour Cream, Jalapeno, Unsalted; 2 6 9 13 30; oz pk
    Wall Paint, Primer; Dulux, Behr, Valspar; Matte, Gloss, Exterior, Satin; 1 2.5 5 10; l gal qt
    Dog Food, Cat Food; Purina, Iams, Pedigree; Salmon, Lamb, Grain Free, Senior, Turkey; 3 7 15 17 50 70; lb kg oz
    Ketchup, Mustard, Mayonnaise; Heinz, Kraft, Hellmann's; Spicy, Organic, Garlic, Vegan; 9 14 19 24 40; oz g
    Warfarin, Ramipril, Prednisone; Teva, Sandoz, Mylan; Slow Release, Soluble; 0.5 1 2 2.5 5 10 20 25; mg mcg g
    Extension Cord, Garden Hose; Husky, Ryobi, Gardena; Heavy Duty, Retractable, Orange; 6 15 25 50 100; ft m
"""
_TEST_CATEGORIES = """
    Shampoo, Conditioner; Pantene, Suave, Garnier; Coconut, Anti Dandruff, Tea Tree, Curl Care; 8 13 30 400; oz ml
    Orange Juice, Iced Tea; Tropicana, Snapple, Lipton; Unsweetened, Mango, Raspberry, Sparkling; 1 2 12 16 60; oz l qt
    Couscous, Flour, Noodles; Tilda, Barilla, Goya; Whole Wheat, Gluten Free, Enriched; 1 2 5 10 500; lb kg g
    Laundry Detergent, Dish Soap; Persil, Ajax, Method; Lavender, Unscented, Citrus, Concentrated; 1 18 40 80; oz l gal
    Naproxen, Cetirizine, Zinc; Actavis, Perrigo, Solgar; Effervescent, Infant, Liquid; 5 10 15 50 220 500; mg mcg ml
    Cheddar, Sausages, Bacon; Tillamook, Hormel, Applegate; Smoked, Peppered, Reduced Sodium; 1 2 8 12 16; oz lb pk
    Cookies, Crackers; Keebler, Nabisco, Pepperidge; Ginger, Peanut Butter, Sesame, Sugar Free, Mint; 6 14 24 40; oz ct
    Masking Tape, Rope; Gorilla, Everbilt, Tesa; Waterproof, Reflective, Blue; 10 19 30 90 100; ft m
"""


class Words(NamedTuple):
    forenames: tuple[str, ...]
    women: frozenset[str]
    nicknames: dict[str, str]
    near_forenames: dict[str, tuple[str, ...]]
    surnames: tuple[str, ...]
    """The common ones are first."""
    departments: tuple[str, ...]
    adjectives: tuple[str, ...]
    nouns: tuple[str, ...]
    verbs: tuple[str, ...]
    streets: tuple[str, ...]
    towns: tuple[str, ...]
    categories: tuple[Category, ...]


@functools.cache
def words(part: str) -> Words:
    """Return a part's word lists, in which no two names sound the same."""
    is_test = part == "test"

    def dealt(items: Iterable[str]) -> tuple[str, ...]:
        return tuple(item for at, item in enumerate(dict.fromkeys(items)) if (at % 3 == 2) == is_test)

    women = dealt(_WOMEN.split())
    groups = [group.partition(":")[0].split("/") for group in (*women, *dealt(_MEN.split()))]
    return Words(
        forenames=tuple(name for group in groups for name in group),
        women=frozenset(name for group in women for name in re.split("[:/]", group)),
        nicknames=dict(group.split(":") for group in (*women, *dealt(_MEN.split())) if ":" in group),
        near_forenames={name: tuple(other for other in group if other != name) for group in groups for name in group},
        surnames=dealt(_surnames()),
        departments=dealt(_items(_DEPARTMENTS)),
        adjectives=dealt(_ADJECTIVES.split()),
        nouns=dealt(_NOUNS.split()),
        verbs=dealt(_VERBS.split()),
        streets=dealt(_STREETS.split()),
        towns=dealt(_TOWNS.split()),
        categories=tuple(map(_category, (_TEST_CATEGORIES if is_test else _CATEGORIES).strip().splitlines())),
    )


def _items(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in text.split(","))


def _category(line: str) -> Category:
    products, brands, varieties, amounts, units = line.split(";")
    return Category(_items(products), _items(brands), _items(varieties), tuple(amounts.split()), tuple(units.split()))


@functools.cache
def _surnames() -> list[str]:
    """Return the common surnames and then CMUdict's rare ones, less any that sounds like an earlier name."""
    sounds: dict[str, set[str]] = {}
    others = re.findall("[a-z]+", f"{_WOMEN} {_MEN} {_STREETS} {_TOWNS} {_NOUNS} {_ADJECTIVES}".lower())
    common = _COMMON_SURNAMES.lower().split()
    wanted = {*others, *common}
    for word, phones in all_pronunciations():
        if word in wanted or _SURNAME_ENDING.fullmatch(word):
            # Unstressed vowels do not tell two names apart: Hansen is Hanson.
            sounds.setdefault(word, set()).add(" ".join("V" if one[-1] == "0" else one.rstrip("12") for one in phones))
    taken = {sound for word in others for sound in sounds.get(word, ())}
    kept = []
    for word in (*common, *sorted(sounds.keys() - wanted, key=lambda word: (zlib.crc32(word.encode()), word))):
        if word in sounds and taken.isdisjoint(sounds[word]):
            taken |= sounds[word]
            kept.append(f"Mc{word[2:].title()}" if word.startswith("mc") else word.title())
    return kept
