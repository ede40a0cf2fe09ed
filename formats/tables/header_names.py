"""What people call their columns, in English and the main European languages. Names are as `folded` gives them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def _names(words: str) -> tuple[str, ...]:
    return tuple(words.split())


# Each kind is in order of preference.
FULL_NAMES = _names("fullname displayname name contactname")
FOREIGN_FULL_NAMES = _names(
    "vollstandigername anzeigename vorundnachname nomcomplet nometprenom nomprenom prenomnom nombrecompleto "
    "nombreyapellidos apellidosynombre nomecompleto nomeecognome cognomeenome nominativo volledigenaam imieinazwisko "
    "nom nombre nombres nome naam namn navn nimi nazwa jmeno nume nev"
)
# Beside a forename or a surname alone, these hold the other half.
HALF_NAMES = _names("name nom nombre nombres nome naam namn navn nimi jmeno nume")
ENGLISH_FORENAMES = _names("firstname givenname forename first")
FORENAMES = ENGLISH_FORENAMES + _names(
    "fname vorname prenom primernombre primeironome nomeproprio voornaam fornamn "
    "fornavn etunimi imie krestnijmeno prenume keresztnev"
)
PARTICLES = _names("tussenvoegsel tussenvoegsels")
ENGLISH_SURNAMES = _names("lastname familyname surname last")
SURNAMES = ENGLISH_SURNAMES + _names(
    "lname nachname familienname nomdefamille apellidos apellido primerapellido "
    "apellido1 apellidopaterno cognome sobrenome apelido achternaam efternamn efternavn etternavn sukunimi nazwisko "
    "prijmeni vezeteknev"
)
SECOND_SURNAMES = _names("segundoapellido apellido2 apellidomaterno")
MIDDLE_NAMES = _names(
    "middlename middlenames middle middleinitial mi mname additionalname otherforenames zweitervorname "
    "weiterevornamen segundonombre deuxiemeprenom secondonome"
)
NAME_SUFFIXES = _names("suffix namesuffix generation generationalsuffix generationqualifier suffixe sufijo")
COMPANIES = _names(
    "company companyname organization organisation organizationname organization1name firma societe entreprise "
    "empresa azienda societa bedrijf"
)
TITLES = _names("title titel titre titulo titolo tytul")
THINGS = _names("title word phrase term entry productname itemname placename label")
FOREIGN_THINGS = _names(
    "titel titre titulo titolo tytul texte texto testo tekst wort mot palabra parola woord bezeichnung libelle "
    "produktname produkt produit producto prodotto produto artikel"
)
PRONUNCIATIONS = _names("pronunciation pronunciations phonemes arpabet ipa")

_STAFF = (
    "employee|emp|staff|staffmember|worker|colleague|teammember|person|personnel|mitarbeiter|mitarbeiterin|employe|"
    "salarie|collaborateur|empleado|trabajador|dipendente|funcionario|colaborador|medewerker|werknemer|pracownik"
)
_OTHER_PEOPLE = (
    "contact|customer|client|member|patient|student|pupil|teacher|doctor|physician|provider|agent|guest|resident|"
    "attendee|participant|candidate|volunteer|player|legal|kunde|kunden|kontakt|ansprechpartner|cliente|contacto|klant"
)
_NAME_OF = r"(?:(?:nameof|nomdel|nomdu|nomde|nombredel|nombrede|nomedo|nomedel|nome|naam)?(?:{0})s?(?:(?:full)?name)?)"
STAFF = re.compile(_NAME_OF.format(_STAFF))
PEOPLE = re.compile(_NAME_OF.format(f"{_STAFF}|{_OTHER_PEOPLE}"))
# "Employee First Name" is a forename.
WHOSE = re.compile(f"(?:{_STAFF}|{_OTHER_PEOPLE})s?(?=(?:first|given|fore|last|family|sur)name$)")
OWNER = re.compile(f"(?:{_STAFF}|{_OTHER_PEOPLE})s?(?=.)")
# Columns that a list of people has, and one of songs or books has not.
OF_PEOPLE = re.compile(r"ext|extension|dept|department|office|e?mail(?:address)?|(?:tele|work)?phone(?:number)?|mobile")
_OF_ANOTHER = re.compile(
    "author|artist|album|band|composer|director|actor|writer|publisher|narrator|owner|manager|supervisor|reportsto|"
    "city|town|location|site|building|street|address|country|team|division"
)
# "Station Name" names the entry, and "File Name" does not.
NAME_OF_A_THING = re.compile(r"(?!file|user|host|login|domain|sheet|phonetic|sur|\w*(?:middle|nick|maiden))\w+name")

ALIASES = re.compile(r"(?:alias|aliases|nickname)\d*")
NICKNAMES = re.compile(
    r"(?:nicknames?|preferred(?:first)?name|knownas|goesby|spitzname|rufname|surnom|apodo|soprannome|alcunha|bijnaam|"
    r"roepnaam|smeknamn)\d*"
)
# Google's columns, old and new, then Outlook's.
SAID_FORENAMES = _names("phoneticfirstname givennameyomi givenyomi yomifirstname")
SAID_MIDDLE_NAMES = _names("phoneticmiddlename additionalnameyomi")
SAID_SURNAMES = _names("phoneticlastname familynameyomi surnameyomi yomilastname")
SAID_NAMES = _names("phoneticname phoneticfullname nameyomi")

# The exports of Shopify, Squarespace, Square and Lightspeed.
PRODUCT_TITLES = _names("title itemname productname name")
PRODUCT_HANDLE = re.compile("(?:url)?handle")
OPTION_VALUE = re.compile(r"option\dvalue|optionvalue\d|variantoption(?:one|two|three)value")
VARIANT_CODE = re.compile("(?:variant)?(?:sku|barcodes?)")
OF_A_PRODUCT = re.compile(
    r"bodyhtml|description|vendor|product(?:category|page|url|id\w*|type\w*)|type|categories|tags|published\w*|status|"
    r"visible|giftcard|seo\w+|option\dname|optionname\d|\w+productmetafields\w+"
)

_SECRET = re.compile(
    r"\w*(?:password|passwd|passwort|pwd|secret|motdepasse|contrasena)(?:hash)?|\w*(?:voicemail|vm)pin"
)
PERHAPS_SECRET = _names("pin passcode")  # in India a PIN is a postcode

ROW_COUNTERS = frozenset(_names("# 1 no nr row rownumber index unnamed0 sno slno lfdnr"))
_STAFF_NUMBER = re.compile(
    rf"(?:{_STAFF}|badge|payroll|personal|member|student|customer|patient)(?:id|no|nr|num|number|nummer|code)|"
    rf"(?:id|no|numero|numerode|codigo|codigode)(?:{_STAFF})|matricule|matricola|matricula|personeelsnummer"
)


def plain_name(name: str) -> str:
    """Make one name of "First Name", "first_name" and "firstName"."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name)).casefold() or name.strip()


@lru_cache(4096)
def folded(name: str) -> str:
    """Return a plain name without its accents, which headers often lack."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", plain_name(name[:100])))


@lru_cache(4096)
def is_staff_number(name: str) -> bool:
    return folded(name) == "badge" or bool(_STAFF_NUMBER.fullmatch(folded(name.replace("#", "no"))))


def is_secret(name: str) -> bool:
    """Tell whether a column holds passwords, unlike "Require password" or "Top secret", which say yes or no."""
    return bool(_SECRET.fullmatch(key := folded(name))) and not key.startswith(("require", "has", "top", "change"))


def lists_variants(keys: Iterable[str]) -> bool:
    """Tell whether these folded names are the header of a shop's export, which has a row for each variant."""
    return any(map(OPTION_VALUE.fullmatch, keys))


def describes_another(key: str) -> bool:
    """Tell whether a column names someone other than its row's entry, such as an author or a manager."""
    return key in COMPANIES or bool(OF_PEOPLE.fullmatch(key) or _OF_ANOTHER.match(key))
