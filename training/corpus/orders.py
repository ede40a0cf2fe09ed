"""Generated orders of one to three items with quantities, among 1,000 products. The parts share no brand or wording."""

# ruff: noqa: E501

import functools
import itertools
import random
from typing import NamedTuple

from phonodex.features.linking.results import Linked
from phonodex.languages.en.numbers import cardinal
from phonodex.phonetic_pass.audio import Samples
from phonodex.training.corpus.requests import speech

PRODUCTS, ORDERS, SPOKEN = 1000, 200, 40
# Each line has brands; varieties; the product; sizes as written and as said; and the package.
_RANGES = {
    "tune": """
        Coke,Pepsi,Sprite,Fanta,Mountain Dew,Dr Pepper,Canada Dry; Diet,Zero,Cherry,Original,Vanilla,Caffeine Free,Ginger,Citrus;; 12oz=twelve ounce,20oz=twenty ounce,2liter=two liter; can,bottle
        Heineken,Corona,Budweiser,Modelo,Blue Moon,Stella Artois; Light,Extra,Original,Premium,Amber,Gold;; 12oz=twelve ounce,16oz=sixteen ounce,24oz=twenty four ounce; can,bottle
        Lay's,Ruffles,Pringles,Kettle Brand,Cape Cod,Utz; Salt and Vinegar,Barbecue,Sour Cream and Onion,Classic,Jalapeno,Cheddar; Chips; 2oz=two ounce,8oz=eight ounce,13oz=thirteen ounce;
        Chobani,Yoplait,Dannon,Fage,Oikos,Stonyfield; Strawberry,Blueberry,Peach,Plain,Key Lime,Honey; Yogurt; 6oz=six ounce,32oz=thirty two ounce;
        Tide,Gain,Persil,Purex,Arm & Hammer; Fresh Scent,Lavender,Free and Clear,Spring Meadow; Detergent; 50oz=fifty ounce,100oz=one hundred ounce;
        Gatorade,Powerade,Red Bull,Monster,Snapple; Lemon Lime,Orange,Grape,Fruit Punch,Watermelon,Mango;; 12oz=twelve ounce,20oz=twenty ounce,1liter=one liter; bottle
        Folgers,Maxwell House,Lavazza,Illy,Peet's,Yuban; Dark Roast,Medium Roast,Decaf,Hazelnut,Espresso; Coffee; 12oz=twelve ounce,1lb=one pound,2lb=two pound;
        Duracell,Energizer,Rayovac,Panasonic; Alkaline,Lithium,Rechargeable; Batteries; 4 Pack=four pack,8 Pack=eight pack,16 Pack=sixteen pack,24 Pack=twenty four pack;
        Kleenex,Puffs,Scotties; Ultra Soft,Aloe,Everyday; Tissues; 60 Count=sixty count,120 Count=one hundred twenty count;
    """,
    "test": """
        Schweppes,Perrier,Evian,Poland Spring,La Croix,San Pellegrino,Dasani; Lime,Grapefruit,Berry,Lemon,Coconut,Still,Sparkling,Cucumber; Water; 330ml=three hundred thirty milliliter,500ml=five hundred milliliter,1.5L=one point five liter; can,bottle
        Guinness,Carlsberg,Peroni,Amstel,Sam Adams,Sierra Nevada; Lager,Stout,Pale Ale,Pilsner,Porter,Wheat;; 11oz=eleven ounce,15oz=fifteen ounce,22oz=twenty two ounce; can,bottle
        Barilla,De Cecco,Ronzoni,Mueller's,Garofalo,Banza; Penne,Spaghetti,Rigatoni,Fusilli,Angel Hair,Linguine;; 500g=five hundred gram,1kg=one kilogram,5kg=five kilogram;
        Ben & Jerry's,Breyers,Tillamook,Talenti,Haagen Dazs,Turkey Hill; Cookies and Cream,Chocolate,Mint Chip,Butter Pecan,Rocky Road,Pistachio; Ice Cream; 14oz=fourteen ounce,48oz=forty eight ounce;
        Pantene,Dove,Garnier,Head & Shoulders,Suave,Aveeno; Volume,Moisture,Repair,Color Care; Shampoo; 10oz=ten ounce,28oz=twenty eight ounce;
        Campbell's,Progresso,Amy's,Pacific,Baxters; Tomato,Chicken Noodle,Minestrone,Lentil,Split Pea,Mushroom; Soup; 10oz=ten ounce,19oz=nineteen ounce,50oz=fifty ounce; can
        Twinings,Lipton,Tetley,Bigelow,Tazo,Yorkshire; Earl Grey,Green,Peppermint,Chamomile,English Breakfast; Tea; 20 Count=twenty count,40 Count=forty count,80 Count=eighty count;
        Purina,Pedigree,Iams,Blue Buffalo; Beef,Salmon,Lamb and Rice; Dog Food; 4lb=four pound,15lb=fifteen pound,30lb=thirty pound,40lb=forty pound;
        Colgate,Crest,Sensodyne; Whitening,Sensitive,Cool Mint; Toothpaste; 3oz=three ounce,5oz=five ounce;
    """,
}
_WORDINGS = {
    "tune": (["{}", "I need {}", "can I get {} please", "I'd like {}", "add {} to my order"], ["cases of", "packs of"]),
    "test": (
        [
            "{}, thanks",
            "we want {}",
            "could you send us {}",
            "give me {}",
            "put {} in the basket",
            "let's do {} for tomorrow",
        ],
        ["boxes of", "crates of"],
    ),
}


class Product(NamedTuple):
    text: str
    name: str  # as it is said, without its size
    size: str
    package: str


class Order(NamedTuple):
    text: str
    items: list[tuple[str, int]]  # each product's text, and its quantity
    voice: str
    by_telephone: bool = False


@functools.cache
def _products(part: str) -> list[Product]:
    found = []
    for line in _RANGES[part].strip().splitlines():
        for brand, variety, product, size, package in itertools.product(
            *(one.strip().split(",") for one in line.split(";"))
        ):
            name, (written, said) = " ".join(filter(None, (brand, variety, product))), size.split("=")
            found.append(Product(f"{name} {written} {package}".strip(), name.replace("&", "and"), said, package))
    return random.Random(part).sample(found, min(len(found), PRODUCTS))


def products(part: str) -> list[str]:
    return [one.text for one in _products(part)]


def _said(product: Product, quantity: int, containers: list[str], rng: random.Random) -> str:
    package = product.package + "s" * bool(product.package and quantity > 1)
    forms = [f"{product.name} {product.size} {package}"] * 3
    forms.append(f"{product.size} {package} of {product.name}" if package else f"{product.size} {product.name}")
    words = rng.choice(forms).strip()
    if quantity == 1:
        return f"{rng.choice(['one', 'an' if words[0] in 'aeiouAEIOU' else 'a'])} {words}"
    # "Twenty two ounce" is another size, and no order for twenty.
    needs_container = words.startswith(product.size) and quantity >= 20
    return " ".join([cardinal(quantity), *[rng.choice(containers)] * (needs_container or rng.random() < 0.15), words])


def orders(part: str) -> list[Order]:
    rng, (wordings, containers), found = random.Random(f"orders {part}"), _WORDINGS[part], []
    for _ in range(ORDERS):
        items = [
            (one, rng.choice([1, 1, 1, 2, 2, 3, 4, 5, 6, 8, 10, 12, 24]))
            for one in rng.sample(_products(part), rng.randint(1, 3))
        ]
        *first, last = (_said(*item, containers, rng) for item in items)
        listed = f"{rng.choice([', ', ' and ']).join(first)} and {last}" if first else last
        wanted = [(one.text, quantity) for one, quantity in items]
        found.append(Order(rng.choice(wordings).format(listed), wanted, speech.choose_voice(part, rng)))
    return found


def spoken(part: str) -> list[Samples]:
    """Return the first orders, as synthetic voices say them."""
    return [speech.audio(order) for order in orders(part)[:SPOKEN]]  # type: ignore[arg-type]


def is_right(order: Order, linked: Linked) -> bool:
    """Tell whether the mentions are the items, in order and with their quantities, and none needs an ask."""
    return [(one.text, one.quantity) for one in linked.mentions if not one.ask] == order.items and len(
        linked.mentions
    ) == len(order.items)
