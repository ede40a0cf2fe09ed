"""Kinds of spoken English words."""

from phonodex.languages.en.abbreviations import SPELLING_ALPHABET
from phonodex.languages.en.numbers import as_ordinal, cardinal
from phonodex.languages.language import word_set

# Stored catalogues hold terms, which these sets decide. A change to them is a change of format.
CARDINALS = frozenset(map(cardinal, (*range(20), *range(20, 100, 10)))) | word_set("hundred thousand million billion")
ORDINALS = frozenset(map(as_ordinal, CARDINALS))
NUMBERS = CARDINALS | ORDINALS | word_set("half quarter quarters")
WITHIN_NUMBERS = word_set("point oh nought double triple and a")
TITLES = word_set("""
    doctor mister missus mrs ms miss mix professor sir dame lord lady reverend father sister brother rabbi imam pastor
    honorable judge captain major colonel general lieutenant sergeant officer detective inspector nurse senator madam
    madame senor senora uncle aunt auntie
""")
ENDINGS = word_set("""
    junior senior esquire phd p_h_d m_d limited l_t_d inc incorporated l_l_c l_l_p p_l_c corp corporation co company
    g_m_b_h
""")
LITTLE = word_set("the a an of and 'n at in on to for by from with upon")
BEFORE_A_NUMBER = word_set("part volume number chapter episode")
LETTERS = frozenset("bcdefghijklmnopqrstuvwxyz") | {"a."}

# The rest may change freely.
REPEATS = word_set("double triple")
COMMON_TITLES = word_set("doctor mister missus ms miss professor")
ALPHABET_WORDS = frozenset(SPELLING_ALPHABET.values())
UNITS = word_set("""
    milligram microgram gram kilogram milliliter liter unit percent ounce pound gallon inch foot millimeter centimeter
    meter kilometer mile watt kilowatt volt amp megabyte gigabyte terabyte second minute hour day week month year
    milligrams micrograms grams kilograms milliliters liters units ounces pounds gallons inches feet millimeters
    centimeters meters kilometers miles watts kilowatts volts amps megabytes gigabytes terabytes seconds minutes hours
    days weeks months years millimoles milliequivalents
    quart quarts pint pints kilo kilos count pack packs
""")
CONTRASTS = (
    (word_set("junior"), word_set("senior")),
    (word_set("mister sir lord father brother uncle"), word_set("missus mrs ms miss dame lady sister madam aunt")),
)
QUALIFIERS = word_set("""
    black blue brown gold golden gray green grey navy orange pink purple red silver tan white yellow beige cream clear
    dark light pale bright plain striped big small little large medium mini micro mega jumbo giant king queen regular
    extra double triple single half full long short tall wide narrow slim thick thin heavy petite family compact
    north south east west northern southern eastern western northeast northwest southeast southwest central upper
    lower inner outer front rear left main middle new old young great grand high low max plus pro ultra super lite
    premium deluxe classic original standard basic advanced special limited express select value junior senior
    diet zero free reduced unsweetened sweetened sweet salted unsalted sugar sugarless decaf decaffeinated caffeine
    organic natural vegan vegetarian kosher halal gluten lactose dairy fat nonfat skim skimmed semi whole wholemeal
    wholegrain multigrain grain wheat oat rye rice corn soy soya almond coconut cashew peanut hazelnut nut honey maple
    vanilla chocolate caramel toffee mint peppermint spearmint cinnamon ginger garlic onion herb chili pepper cheese
    apple banana berry blueberry blackberry raspberry strawberry cranberry cherry grape lemon lime mango peach pear
    pineapple tomato beef chicken pork turkey lamb ham bacon tuna salmon hot cold iced warm frozen fresh dried canned
    roast bake fry stir
    smoked roasted toasted baked fried raw ground sliced chopped grated shredded crunchy smooth creamy crispy spicy
    mild strong sour bitter sparkling flavored flavoured scented unscented sensitive soft hard dry wet instant
    chewable liquid soluble coated extended slow fast rapid release strength forte night nighttime daytime adult baby
    infant kids kid's children's men's women's mens womens boys girls cordless wireless wired electric manual digital
    rechargeable portable waterproof indoor outdoor wooden steel plastic glass leather cotton wool metal paper rubber
    live acoustic remix remixed remastered instrumental unplugged demo karaoke cover reprise edit mix version
    road street avenue lane drive court place way boulevard terrace crescent square gardens grove hill park
""")


def other_numbers(noun: str) -> tuple[str, ...]:
    """Return what may be its plural, or its singular."""
    if noun.endswith("ies"):
        return noun[:-3] + "y", noun[:-1]
    if noun.endswith("s") and not noun.endswith("ss"):
        return (noun[:-1], noun[:-2]) if noun.endswith("es") else (noun[:-1],)
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return (noun[:-1] + "ies",)
    return (noun + "es", noun + "s") if noun.endswith(("ss", "x", "ch", "sh", "o")) else (noun + "s",)
