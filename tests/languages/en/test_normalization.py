import re
import unicodedata
from string import ascii_lowercase

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phonodex.errors import EntryError
from phonodex.languages.en import abbreviations as tables
from phonodex.languages.en.normalization.readings import readings, readings_by_rule
from phonodex.languages.readings import MAX_READINGS

seeded = settings(derandomize=True, deadline=None, max_examples=300)


def said(text):
    return [reading.words for reading in readings(text)]


def cases(table):
    """Lines of "text = reading | reading"."""
    rows = (line.strip().split(" = ") for line in table.strip().splitlines())
    return [pytest.param(text, ways.split(" | "), id=text) for text, ways in rows]


NUMBERS = """
    7 = seven
    0 = zero | oh | nought
    42 = forty two | four two
    101 = one oh one | one hundred one | one hundred and one | a hundred and one | one zero one
    800 = eight hundred
    1984 = nineteen eighty four | one nine eight four | one thousand nine hundred and eighty four
    1905 = nineteen oh five
    2005 = two thousand five | two thousand and five | twenty oh five
    1,500 = one thousand five hundred | fifteen hundred
    2000000 = two million
    007 = oh oh seven | double oh seven | zero zero seven
    90210 = nine oh two one oh | ninety thousand two hundred ten
    44777 = four four seven seven seven | double four triple seven
    3rd = third
    21ST CENTURY = twenty first century
    112th = one hundred twelfth | one hundred and twelfth
    3.14 = three point one four | three point fourteen
    0.5 = zero point five | point five | nought point five
    1,5 l = one point five liters
    1½ cups = one and a half cups
    3/4 = three quarters | three fourths
    24/7 = twenty four seven
    the 80s = the eighties
    1990's = nineteen nineties
    7:05pm = seven oh five p m
    9:00 am = nine o'clock a. m | nine a. m
    July 4 = july four | july fourth
    4 Jul = four july | fourth of july
    1939-1945 = nineteen thirty nine nineteen forty five | nineteen thirty nine to nineteen forty five
    555-0100 = five five five oh one oh oh | five five five zero one zero zero | triple five oh one double oh
    2024-03-15 = march fifteenth twenty twenty four
    v1.2.3 = v one point two point three | version one point two point three
    +44 20 7946 = plus four four two oh seven nine four six
    1.500 = one point five zero zero | one thousand five hundred
    -5 = minus five
    ٤٢ = forty two
"""
ROMAN = """
    Henry VIII = henry the eighth | henry eight
    henry viii = henry the eighth
    Elizabeth I = elizabeth the first
    Henry VIII's wives = henry the eighth's wives
    Rocky II = rocky two
    Rocky Ⅳ = rocky four
    World War I = world war one
    Super Bowl XL = super bowl forty
    MCMLXXXIV = nineteen eighty four
    Malcolm X = malcolm x
    MIX = mix
"""
CAPITALS = """
    NASA = nasa
    BBC = b b c
    IBM = i b m
    WHO = who | w h o
    HDMI = h d m i
    JPEG = j p e g | j peg
    AAA = aaa | triple a. | a. a. a.
    U.S.A. = u s a.
    M*A*S*H = m a. s h | mash
    N.A.T.O. = n a. t o | nato
    DVDs = d v d's
    Vitamin A = vitamin a.
    A Day = a day
    SMITH = smith
    SZCZEPANSKI = szczepanski
    ANN LEE = ann lee
    O'BRIEN = o'brien
"""
MIXED = """
    PM2.5 = p m two point five
    221B = two twenty one b | two two one b | two hundred and twenty one b
    R2-D2 = r two d two
    H₂O = h two o
    SW1A 1AA = s w one a. one a. a.
    4x4 = four by four
    3M = three m
    mp3 = m p three
"""
SYMBOLS_AND_UNITS = """
    AT&T = a. t and t
    C++ = c plus plus
    C# = c sharp
    #1 = number one
    50% = fifty percent
    amazon.com = amazon dot com
    me@home = me at home
    Ke$ha = kesha
    α-tocopherol = alpha tocopherol
    Nutella® 🙂 = nutella
    $5 = five dollars | five dollar
    $1 = one dollar
    $5.99 = five ninety nine | five dollars and ninety nine cents
    £0.50 = fifty pence
    5 € = five euros
    $1.5M = one point five million dollars
    5kg = five kilograms | five kilos | five k g
    1 kg = one kilogram
    12oz latte = twelve ounce latte | twelve ounces latte
    8 fl oz = eight fluid ounces
    6 ft = six feet | six foot
    2.4GHz = two point four gigahertz
    50 µg = fifty micrograms
    60 km/h = sixty kilometers per hour
    20 m² = twenty square meters
    20°C = twenty degrees celsius
    55" TV = fifty five inches t v | fifty five inch t v
    2 in 1 = two in one
"""
ABBREVIATIONS = """
    St John's St = saint john's street
    st john's st = saint john's street
    ST JOHN'S ST = saint john's street
    Dr. Smith Dr = doctor smith drive
    Bury St Edmunds = bury saint edmunds
    Main St Station = main saint station | main street station
    Church of St Mary = church of saint mary
    5th St Bridge = fifth street bridge
    N Main St = north main street
    9 W 42nd St NW = nine west forty second street northwest
    Elm Ct Apt 4 = elm court apartment four
    Harry S. Truman = harry s truman | harry truman
    Hartford CT = hartford c t
    Ave Maria = ave maria
    Park Ave = park avenue
    Ft Worth = fort worth
    Mr & Mrs Smith = mister and missus smith
    Martin Luther King Jr. Blvd = martin luther king junior boulevard
    Symphony No. 5 = symphony number five
    Dr No = doctor no
    Acme, Inc. = acme inc | acme incorporated | acme
"""
JOINED_WORDS = """
    living_room_2 = living room two
    livingRoomLamp = living room lamp
    XMLParser = x m l parser
    iPhone = iphone
    iOS = i o s
    McDonald = mcdonald
    McZorble = mczorble
    Smith-Jones = smith jones
"""
ACCENTS_AND_QUOTES = """
    JOSÉ = jose
    Łódź = lodz
    Straße = strasse
    STRAßE = strasse
    Ærø = aero
    Þórshöfn = thorshofn
    İstanbul = istanbul
    Đà Nẵng = da nang
    Šibenik = sibenik | shibenik
    Ｔｏｋｙｏ = tokyo
    Hawaiʻi = hawai'i
    O’Brien = o'brien
    “Heroes” = heroes
    ‘Til Tuesday = til tuesday
    Rock ’n’ Roll = rock 'n roll | rock and roll
"""
TAILS_AND_ORDER = """
    Help(Remastered) = help remastered | help
    Help [Live] (2009 Mix = help live two thousand nine mix | help | help live
    (Don't Fear) The Reaper = don't fear the reaper | the reaper
    (Untitled) = untitled
    Help - Live at Leeds = help live at leeds | help
    Stay feat. Ann = stay featuring ann | stay
    Tokyo (東京) = tokyo
    Smith, John = smith john | john smith
    SMITH,JOHN = smith john | john smith
    King, Martin Luther, Jr. = king martin luther junior | martin luther king junior
    Beatles, The = beatles the | the beatles
"""
STOPS_AND_ROADS = """
    Ave U = avenue u
    Ave S = avenue s
    Av of the Americas = avenue of the americas
    5th Ave N = fifth avenue north
    86 St = eighty sixth street | eighty six street
    59 St-Columbus Circle = fifty ninth street columbus circle
    7 Av = seventh avenue
    12 St John's Rd = twelve saint john's road
    High St Opp Rly Stn = high street opposite railway station
    Stn Rd o/s Victoria Gdns = station road outside victoria gardens
    Clapham Jct (N-bound) = clapham junction northbound | clapham junction
    Nr Mill Ind Est = near mill industrial estate
    Cnr Marine Pde = corner marine parade | corner of marine parade
    Ferrytoll P&R = ferrytoll park and ride
    I-95 = i ninety five | interstate ninety five
    CR 8 = c r eight | county road eight
"""
NOTES_AND_STYLISED = """
    Nocturne in Eb = nocturne in e flat
    Bb Clarinet = b flat clarinet
    Waltz in Abm = waltz in a. flat minor
    Numb3rs = numbers
    5ive = five
    Thir13en Ghosts = thirteen ghosts
    Sk8er = skater
    M3GAN = megan
    Rainmak3r = rainmaker
"""
VALUES_AND_CODES = """
    Digoxin 0.25 mg = digoxin zero point two five milligrams | digoxin a quarter of a milligram
    0.5mg = zero point five milligrams | half a milligram | five hundred micrograms
    1000 mg = one thousand milligrams | one gram
    500 ml = five hundred milliliters | half a liter
    10 mEq = ten milliequivalents
    400 IU = four hundred international units | four hundred units | four hundred i u
    5 mg/mL = five milligrams per milliliter
    125 mg/5 ml = one hundred twenty five milligrams per five milliliters
    Dune Part II = dune part two | dune two
    Dune Part Two = dune part two | dune two
    Hits Vol. 3 = hits volume three | hits three
    N90X = n ninety x | november nine zero x ray | november niner zero x ray
    Gate B12 = gate b twelve | gate bravo twelve
    G-BXKL = g b x k l | golf bravo x ray kilo lima
    KUNO 91.5 FM = k u n o ninety one point five f m
"""
TWO_SCRIPTS = """
    Tokyo 東京 = tokyo
    東京Tower = tower
    王伟 (Wang Wei) = wang wei
    Иван Петров / Ivan Petrov = ivan petrov
    Layla Nasser ليلى ناصر = layla nasser
"""
REGIONS = """
    Dayton, OH = dayton ohio | dayton o h
    Bend, OR 97701 = bend oregon nine seven seven oh one
    Augusta, ME, USA = augusta maine u s a.
    Stamford, CT = stamford connecticut | stamford c t
    9 Elm St, Lincoln NE 68508 = nine elm street lincoln nebraska six eight five oh eight
    Halifax, NS = halifax nova scotia
    Dubbo NSW = dubbo n s w | dubbo new south wales
    Fresno, Calif. = fresno california
    WACO TX = waco t x | waco texas
    Bethesda, MD = bethesda m d | bethesda maryland
    GREEN, AL = green al | al green | green alabama
    KY = k y | kentucky
"""
SIZES_AND_DAYS = """
    Fleece - Navy, XL = fleece navy extra large | fleece navy x l
    Fleece - Navy, S = fleece navy small | fleece navy s
    Polo Shirt M Green = polo shirt m green | polo shirt medium green
    Dog Bed (L) = dog bed l | dog bed large
    Collar Size XS = collar size extra small
    Hoodie 2XL = hoodie two x l | hoodie double extra large | hoodie extra extra large
    Eggs X-Large = eggs x large | eggs extra large
    Thu 4 Nov = thursday four november | thursday the fourth of november
    Spin Class Tues = spin class tuesday
    Open Mon-Fri = open monday to friday | open monday through friday
    Brunch Sat & Sun = brunch saturday and sunday
    Sun Evening Service = sunday evening service
    Choir (Wed) = choir wed | choir wednesday
"""
GOODS_AND_BANDS = """
    AA = a. a. | double a.
    Alkaline Aa Cells = alkaline aa cells | alkaline double a. cells
    Triple A Cells = triple a. cells
    NCAA = n c a. a. | n c double a.
    Cola 3liter = cola three liter | cola three liters
    Cola 2L = cola two liters | cola two liter | cola two l
    Fish &amp; Chips = fish and chips
    Cook&#8217;s Knife = cook's knife
    Sh!ne = shine
    TW!ST = twist
    M!ss!on! = mission
    !ndigo = indigo
    Wham! = wham
    Yahoo!mail = yahoo mail
    Dolla $ign = dolla sign
    Big Buck$ = big bucks
"""
KINDS = (NUMBERS, ROMAN, CAPITALS, MIXED, SYMBOLS_AND_UNITS, ABBREVIATIONS, JOINED_WORDS, ACCENTS_AND_QUOTES)
KINDS += (STOPS_AND_ROADS, NOTES_AND_STYLISED, VALUES_AND_CODES, TWO_SCRIPTS, REGIONS, SIZES_AND_DAYS, GOODS_AND_BANDS)


@pytest.mark.parametrize(("text", "ways"), [case for kind in (*KINDS, TAILS_AND_ORDER) for case in cases(kind)])
def test_the_first_reading_is_the_likeliest_and_the_others_are_kept(text, ways):
    found = said(text)
    assert found[0] == ways[0]
    assert set(ways) <= set(found)


@pytest.mark.parametrize(
    ("text", "wrong"),
    [
        ("St John's St", "street john's saint"),
        ("Dr. Smith Dr", "drive smith drive"),
        ("Harry S. Truman", "harry south truman"),
        ("SMITH", "s m i t h"),
        ("John Smith, Jr.", "junior john smith"),
        ("Here I Am", "here one am"),
        ("AC/DC", "a. c six hundred"),
        ("bei xi", "bei eleven"),
        ("Ave N", "avenue north"),
        ("room5", "rooms"),
        ("Eb Smith", "e flat smith"),
        ("2.5 mg", "two half a milligram"),
        ("Spare Part", "spare"),
        ("HOLD ME", "hold maine"),
        ("Farah, Mo", "farah missouri"),
        ("Dayton, OH", "oh dayton"),
        ("Stamford, CT", "stamford court"),
        ("Main St NE", "main street nebraska"),
        ("Okafor, M", "okafor medium"),
        ("Ann L. Coats", "ann large coats"),
        ("Shirt Size S", "shirt size south"),
        ("Super Bowl XL", "super bowl extra large"),
        ("Sun Valley", "sunday valley"),
        ("Wei Sun", "wei sunday"),
        ("sat", "saturday"),
        ("ISAAC", "i s double a. c"),
        ("Soda 16oz", "soda sixteen oz"),
    ],
)
def test_a_reading_that_does_not_fit_its_place_is_left_out(text, wrong):
    assert wrong not in said(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Москва", "Cyrillic"),
        ("Москва 2", "Cyrillic"),
        ("Москва (Live)", "Cyrillic"),
        ("Αθήνα", "Greek"),
        ("東京", "Chinese or Japanese"),
        ("Мoscow", "Cyrillic"),
        ("서울", "Hangul"),
        ("القاهرة", "Arabic"),
        ("दिल्ली", "Devanagari"),
        ("!!!", "no letters"),
        ("***", "no letters"),
        ("🙂\n🙂", "no letters"),
    ],
)
def test_what_cannot_be_said_is_reported_in_one_line(text, cause):
    with pytest.raises(EntryError, match=f"^[^\n]*{cause}[^\n]*alias[^\n]*pronunciation.$"):
        readings(text)


def test_every_european_and_vietnamese_letter_is_read_alike_in_either_unicode_form():
    codes = [*range(0xC0, 0x180), *range(0x218, 0x21C), *range(0x1E00, 0x1EFA)]
    for letter in filter(str.isalpha, map(chr, codes)):
        text = f"Ba{letter}ona"
        assert said(text) == said(unicodedata.normalize("NFD", text))
        assert re.fullmatch("[a-z' .]{6,}", said(text)[0]), letter


@seeded
@given(st.text(ascii_lowercase, min_size=3, max_size=9), st.sampled_from("aeiouy"))
def test_a_surname_in_capitals_is_still_read_as_a_word(letters, vowel):
    name = letters[0] + vowel + letters[1:]
    assert said(f"{name.title()} Smith")[0] in said(f"{name.upper()} SMITH")


PLAIN_WORDS = st.text(ascii_lowercase, min_size=1, max_size=7) | st.sampled_from(
    sorted(
        word
        for table in vars(tables).values()
        if isinstance(table, dict | frozenset) and "__name__" not in table
        for word in table
        if isinstance(word, str) and word.isalpha()
    )
)


@settings(seeded, max_examples=600)
@given(st.lists(PLAIN_WORDS, min_size=1, max_size=3), st.sampled_from(" -"), st.sampled_from([str, str.capitalize]))
def test_the_short_cut_for_plain_words_changes_nothing(words, gap, case):
    text = gap.join(map(case, words))
    assert readings(text) == readings_by_rule(text)


PIECES = [*"0123456789$€¢%&#+-/.,:'\"()[] _°½²éßΩ東xXIVaA", "St", "kg", "00", "th", "s", "M", "Dr", "May", " - ", "'s"]


@settings(seeded, max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_text_gives_a_few_well_formed_readings_or_an_entry_error(text):
    try:
        found = readings(text)
    except EntryError as error:
        assert "alias" in str(error)
        return
    costs = [reading.cost for reading in found]
    assert costs[0] == 0 and costs == sorted(costs)
    assert len({reading.words for reading in found}) == len(found) <= MAX_READINGS
    for reading in found:
        assert all(re.fullmatch(r"a\.('s)?|'?[a-z][a-z']*", word) for word in reading.words.split(" ")), reading


def test_the_short_form_survives_a_tail_with_many_readings():
    assert "help" in said("Help (1984 2005 101 007)")


@pytest.mark.parametrize(
    ("text", "best", "never"),
    [
        ("SW1A 1BN", "s w one a. one b n", "billion amp"),
        ("ox2 1bn", "o x two one b n", "billion"),
        ("Hull HU121BN", "hull h u twelve one b n", "billion"),
        ("N4 9HR", "n four nine h r", "hour hours north"),
        ("York, YO1 2ND", "york y o one two n d", "second"),
        ("3 Mill Rd Leeds LS6 4GB", "three mill road leeds l s six four g b", "gigabytes gigabyte"),
        ("Ottawa ON K2V 1A5", "ottawa ontario k two v one a. five", "volts version amp"),
    ],
)
def test_a_postcode_holds_no_unit_or_ordinal(text, best, never):
    found = [reading.words for reading in readings(text)]
    assert found[0] == best
    assert not {*" ".join(found).split()} & {*never.split()}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Galaxy S9 4GB", "galaxy s nine four gigabytes"),
        ("M2 8GB", "m two eight gigabytes"),
        ("B12 1MG", "b twelve one milligram"),
        ("Maths B2 2nd Edition", "maths b two second edition"),
        ("$1BN", "one billion dollars"),
        ("E1 1BN", "echo one one bravo november"),
        ("AAA Batteries", "triple a. batteries"),
        ("Rechargeable AA 4 Pack", "rechargeable double a. four pack"),
    ],
)
def test_codes_keep_their_other_readings(text, said):
    assert said in [reading.words for reading in readings(text)]
