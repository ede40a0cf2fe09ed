"""What abbreviations, units and symbols stand for. Likelier readings come first."""


def _table(text: str) -> dict[str, list[str]]:
    """Turn "st: street; pt: point | port" into a dictionary."""
    rows = (row.split(":") for row in text.split(";"))
    return {key: [way.strip() for way in ways.split("|")] for keys, ways in rows for key in keys.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BEFORE_A_NAME = _table("""
    st: saint; ste: saint; sta: santa; dr: doctor; mt: mount; ft: fort | featuring; pt: point | port | part;
    mr: mister; mrs: missus | mrs; ms: ms | miss; mx: mix; prof: professor; rev revd: reverend; fr: father;
    sr: sister | senor; sra: senora; mme: madame; mlle: mademoiselle; hon: honorable; gen: general; col: colonel;
    maj: major; capt cpt: captain; lt: lieutenant | little; sgt: sergeant; cpl: corporal; pvt: private; adm: admiral;
    cmdr cdr: commander; gov: governor; sen: senator; rep: representative; pres: president; supt: superintendent;
    det: detective; insp: inspector; gt: great; lk: lake; wm: william; feat: featuring;
    opp: opposite; adj: adjacent | adjacent to; nr: near; cnr: corner | corner of; upr: upper; lwr: lower
""")
AFTER_A_NAME = _table("""
    st str: street; dr: drive; rd: road; ave av: avenue; blvd: boulevard; ln: lane; ct: court; pl: place; sq: square;
    ter terr tce: terrace; cir: circle; cres: crescent; cl: close; pkwy pky: parkway; hwy: highway; fwy: freeway;
    expy: expressway; tpke: turnpike; trl: trail; aly: alley; plz: plaza; gdns: gardens; grn: green; gr: grove;
    pk: park; hts: heights; jct: junction; xing: crossing; mt mtn: mountain; pt: point; is: island; lk: lake;
    sta stn: station; spgs: springs; vly: valley; bch: beach; jr jnr: junior; sr snr: senior; esq: esquire;
    co: co | company | county; corp: corp | corporation; inc: inc | incorporated; ltd: limited; bros: brothers | bros;
    gdn: garden; gro gve: grove; pde: parade; esp: esplanade; cct: circuit; bvd: boulevard; wy: way; wlk: walk;
    mdw: meadow; mdws: meadows; cotts: cottages; hse: house; est: estate; fm: farm; ch: church; br bdg brg: bridge;
    cnr: corner; ck crk: creek; hbr: harbour; cem: cemetery; lib: library; coll: college; pri prim: primary;
    jn jcn jnc junc: junction; nb: northbound; sb: southbound; eb: eastbound; wb: westbound
""")
BEFORE_A_NUMBER = _table("""
    no nr: number; nos: numbers; vol: volume; pt: part; ch chap: chapter; ep: episode; op: opus; p pg: page;
    apt: apartment; ste: suite; rm: room; fl: floor; rt rte: route; hwy: highway; ext: extension; v ver: version;
    sec: section; fig: figure; est: established
""")
MONTHS = _words("january february march april may june july august september october november december")
MONTH_NAMES = _table("""
    jan 01: january; feb 02: february; mar 03: march; apr 04: april; 05: may; jun 06: june; jul 07: july;
    aug 08: august; sep sept 09: september; oct 10: october; nov 11: november; dec 12: december
""")
ANYWHERE = _table("""
    vs: versus; etc: et cetera; dept: department; univ: university; intl int'l: international; natl nat'l: national;
    assn: association; assoc: association | associates; inst: institute; hosp: hospital; ctr: center; bldg: building;
    govt gov't: government; mfg: manufacturing; mgmt: management; mgr: manager; asst: assistant; svc: service;
    svcs: services; acct: account; misc: miscellaneous; approx: approximately; twp: township; mkt: market;
    elem: elementary; sch: school; blvd: boulevard; hwy: highway; pkwy: parkway; ltd: limited; xmas: christmas | x mas;
    stn: station; jct jctn: junction; rdbt rbt: roundabout; rly: railway; cntr: center; ind: industrial; nth: north;
    sth: south; bldgs: buildings; ctrl: central | control; pk: park; arpt: airport; intchg: interchange
""")
# Abbreviations that are also words or names, and so need a full stop or a place that marks them to be expanded first.
ALSO_WORDS = _words("""
    ste sta rev hon gen col maj gov sen rep pres det feat ave av ter cir aly xing is no nos vol chap op apt ver sec fig
    prof p v ep jan mar jun in a mi min cal gal ha ah ma us um tab tabs cap caps u
    esp est cem lib coll pri prim gro eb ind fm
""")
COMPANY_ENDINGS = _words("inc ltd llc plc corp co gmbh llp")
NAME_ENDINGS = _words("jr sr jnr snr esq ii iii iv phd md") | COMPANY_ENDINGS
STREETS = _words("""
    st street rd road ave av avenue dr drive blvd boulevard ln lane ct court pl place way hwy highway pkwy parkway
    sq square ter terrace cir circle route rte
""")
COMPASS = _table("n: north; s: south; e: east; w: west; ne: northeast; nw: northwest; se: southeast; sw: southwest")
LINKS = _words("of at the to in on upon and with by for from near de opp opposite adj nr outside")
ROADS = _table("""
    i ih: interstate; us: u s route | u s highway; sr: state route | state road; sh: state highway;
    cr: county road | county route
""")
# Words that may be left out before the number of a sequel.
SEQUELS = _words("part pt vol volume chapter episode")
# What a title's brackets hold when it is not the title in another script.
EDITIONS = _words("live remastered remaster remix mix edit version demo acoustic instrumental mono stereo official")
AFTER_A_NOTE = _words("major minor maj min clarinet trumpet cornet saxophone sax horn tuba scale chord blues")
SPELLING_ALPHABET = {
    name[0]: name.replace("-", " ")
    for name in _words("""
        alpha bravo charlie delta echo foxtrot golf hotel india juliet kilo lima mike november oscar papa quebec romeo
        sierra tango uniform victor whiskey x-ray yankee zulu
    """)
}

# Words that a Roman numeral follows: as "two", and as "the second".
COUNTED = _words("""
    part pt chapter volume vol book act scene episode war phase stage type class mark mk level grade bowl title
    section series division season
""")
RULERS = _words("""
    henry edward george william charles james richard elizabeth mary louis philip john paul pius leo benedict gregory
    clement innocent urban alexander peter nicholas catherine frederick ferdinand francis napoleon ivan gustaf carlos
    felipe alfonso ramses constantine otto wilhelm
""")

# The singular. A plural adds "s" to the word before "per", or else to the last, unless it is in PLURALS.
UNITS = _table("""
    kg kgs: kilogram | kilo; g: gram; mg: milligram; mcg ug: microgram; lb lbs: pound; oz: ounce; t: ton;
    l ltr: liter; ml: milliliter | mil; cl: centiliter; ul: microliter; gal: gallon; qt: quart; pt: pint;
    floz: fluid ounce | ounce;
    tsp: teaspoon; tbsp: tablespoon; km: kilometer; m: meter | million; cm: centimeter; mm: millimeter | mil;
    um: micrometer | micron; nm: nanometer; mi: mile; yd yds: yard; ft: foot; in: inch; ha: hectare;
    sqft: square foot; sqm: square meter; mph: mile per hour; kph kmh: kilometer per hour; h hr hrs: hour;
    min mins: minute; s sec secs: second; ms: millisecond; yr yrs: year; v: volt; kv: kilovolt; w: watt; kw: kilowatt;
    mw: megawatt; kwh: kilowatt hour; a: amp; ma: milliamp; ah: amp hour; mah: milliamp hour; ohm: ohm;
    kohm: kilo ohm | k ohm; uf: microfarad; hz: hertz; khz: kilohertz; mhz: megahertz; ghz: gigahertz; db: decibel;
    kb: kilobyte; mb: megabyte | meg; gb: gigabyte | gig; tb: terabyte; mbps: megabit per second;
    gbps: gigabit per second; mp: megapixel; hp: horsepower; cal: calorie; kcal: calorie | kilocalorie; pk: pack;
    pc pcs: piece; ct: count | carat; k: thousand; bn: billion; ng: nanogram; dl: deciliter; meq: milliequivalent;
    mmol: millimole; iu: international unit | unit; u: unit; ppm: part per million;
    tab tabs: tablet; cap caps: capsule; kj: kilojoule; rpm: revolution per minute; psi: pound per square inch
""")
PLURALS = {
    **{"foot": "feet", "inch": "inches", "penny": "pence", "paisa": "paise"},
    **{same: same for same in _words("hertz kilohertz megahertz gigahertz horsepower count yen mil pack")},
    **{same: same for same in _words("thousand million billion")},
}
SCALES = _table("k thousand: thousand; m mn million: million; b bn billion: billion; trillion: trillion")
TEMPERATURES = _table("c: celsius | centigrade; f: fahrenheit")
CURRENCIES = {"$": ("dollar", "cent"), "£": ("pound", "penny"), "€": ("euro", "cent")}
CURRENCIES |= {"¥": ("yen", "sen"), "₹": ("rupee", "paisa"), "¢": ("cent", "")}
SYMBOLS = {
    "&": [("and", 0.0)],
    "+": [("plus", 0.0), ("and", 1.5), ("", 2.0)],
    "@": [("at", 0.0), ("", 2.0)],
    "%": [("percent", 0.0)],
    "=": [("equals", 0.0), ("", 2.0)],
    "#": [("", 0.0), ("hashtag", 0.7), ("hash", 1.0), ("pound", 2.0)],
    "*": [("", 0.0), ("star", 1.0)],
    "×": [("by", 0.0), ("times", 0.5), ("x", 1.0)],
    "÷": [("divided by", 0.0)],
    "±": [("plus or minus", 0.0)],
    "§": [("section", 0.0)],
    "°": [("degrees", 0.0), ("degree", 0.7), ("", 1.5)],
    "²": [("squared", 0.0), ("two", 0.7)],
    "³": [("cubed", 0.0), ("three", 0.7)],
    "♯": [("sharp", 0.0)],
    "♭": [("flat", 0.0)],
}
# How an English speaker who knows the accent would spell its sound.
ACCENTED_SOUNDS = {
    **{"š": "sh", "ş": "sh", "ș": "sh", "ś": "sh", "č": "ch", "ć": "ch", "ž": "zh", "ż": "zh", "ź": "zh"},
    **{"ř": "rzh", "ț": "ts", "ţ": "ts", "ç": "s", "ñ": "ny", "ň": "ny", "ł": "w", "ğ": ""},
}
DOMAINS = _words("com org net edu gov io co uk fm tv ai js app dev")

# Units that are written in full, and are said in the singular or the plural whichever is written.
FULL_UNITS = _words("liter litre milliliter millilitre gallon quart pint ounce pound gram kilo kilogram milligram inch")
# Units whose letters nobody reads as a word.
UNSAID_UNITS = _words("oz floz")
MEMORY_UNITS = _words("kb mb gb tb")
ORDINAL_ENDINGS = _words("st nd rd th")
BATTERIES = _table("aa: double a.; aaa: triple a.; aaaa: quadruple a.")

# The postal codes of the United States, Canada and Australia.
REGIONS = _table("""
    al: alabama; ak: alaska; az: arizona; ar: arkansas; ca: california; co: colorado; ct: connecticut; de: delaware;
    fl: florida; ga: georgia; hi: hawaii; id: idaho; il: illinois; in: indiana; ia: iowa; ks: kansas; ky: kentucky;
    la: louisiana; me: maine; md: maryland; ma: massachusetts; mi: michigan; mn: minnesota; ms: mississippi;
    mo: missouri; mt: montana; ne: nebraska; nv: nevada; nh: new hampshire; nj: new jersey; nm: new mexico;
    ny: new york; nc: north carolina; nd: north dakota; oh: ohio; ok: oklahoma; or: oregon; pa: pennsylvania;
    ri: rhode island; sc: south carolina; sd: south dakota; tn: tennessee; tx: texas; ut: utah; vt: vermont;
    va: virginia; wa: washington | western australia; wv: west virginia; wi: wisconsin; wy: wyoming;
    dc: d c | district of columbia; pr: puerto rico; gu: guam; vi: virgin islands;
    ab: alberta; bc: british columbia; mb: manitoba; nb: new brunswick; nl: newfoundland | newfoundland and labrador;
    ns: nova scotia; nt: northwest territories | northern territory; nu: nunavut; on: ontario;
    pe pei: prince edward island; qc: quebec; sk: saskatchewan; yt: yukon;
    nsw: new south wales; vic: victoria; qld: queensland; sa: south australia; tas: tasmania;
    act: a. c t | australian capital territory
""")
# The older abbreviations, which end in a full stop.
DOTTED_REGIONS = _table("""
    ala: alabama; ariz: arizona; ark: arkansas; calif: california; colo: colorado; conn: connecticut; del: delaware;
    fla: florida; ga: georgia; ill: illinois; ind: indiana; kan kans: kansas; ky: kentucky; la: louisiana; md: maryland;
    mass: massachusetts; mich: michigan; minn: minnesota; miss: mississippi; mo: missouri; mont: montana;
    neb nebr: nebraska; nev: nevada; okla: oklahoma; ore: oregon; pa penn: pennsylvania; tenn: tennessee; tex: texas;
    vt: vermont; va: virginia; wash: washington; wis wisc: wisconsin; wyo: wyoming; alta: alberta; ont: ontario;
    que: quebec; sask: saskatchewan
""")
AUSTRALIAN_STATES = _words("nsw vic qld sa tas act wa nt")
REGION_WORDS = _words("al co de hi id in la me ma mi mo oh ok or pa on vi nu pei vic act sa")
# After a comma these may as well be a person's degree or a company's legal form.
REGION_CREDENTIALS = _words("md pa ms pe sa vi")
COUNTRIES = _words("us usa united canada australia")

SIZES = _table("""
    s sm sml: small; m med: medium; l lg lrg lge: large; xs: extra small; xl: extra large;
    xxs: extra extra small | double extra small | two x s;
    xxl: double extra large | extra extra large | double x l | two x l | two x;
    xxxl: triple extra large | extra extra extra large | triple x l | three x l | three x;
    xxxxl: four x l | four extra large | four x; xxxxxl: five x l | five extra large | five x
""")
SIZE_LABELS = _words("size sizes sz")
# Words beside which a lone S, M or L is a size.
CLOTHING = frozenset(
    form
    for word in _words("""
        shirt tshirt tee top blouse polo sweater sweatshirt jumper hoodie hoody cardigan fleece jacket coat parka vest
        blazer jersey dress skirt gown robe apron pants trousers jeans shorts leggings joggers tights pajamas pyjamas
        briefs boxers bra sock glove mitten hat beanie helmet belt scrubs swimsuit wetsuit unisex men's women's mens
        womens
    """)
    for form in (word, f"{word}s")
)

WEEKDAYS = _table("""
    mon: monday; tue tues: tuesday; wed weds: wednesday; thu thur thurs: thursday; fri: friday; sat: saturday;
    sun: sunday
""")
WEEKDAY_WORDS = _words("mon wed thu sat sun")
WEEKDAY_NAMES = _words("thu sun")  # "Li Sun" and "Nguyen Thu" are people
BEFORE_A_DAY = _words("every next")
BETWEEN_DAYS = _words("& and or to through thru")
DAY_RANGE = [("to", 0.0), ("through", 0.3), ("", 0.7)]
TIMES_OF_DAY = _words("am pm morning mornings afternoon afternoons evening evenings night nights noon")
