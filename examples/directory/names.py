"""What the made-up directory is made of. Each list has its commonest first."""


def _words(text: str) -> list[str]:
    return [word.replace("_", " ") for word in text.split()]


CITIES = _words("""
    Leeds Philadelphia Amsterdam San_Francisco Athens Manchester Birmingham Glasgow Liverpool Bristol Sheffield
    Edinburgh Cardiff Belfast Nottingham Newcastle Boston Chicago Denver Seattle Houston Atlanta Toronto Vancouver
    Dublin Sydney Melbourne Brisbane Auckland Wellington Oxford Cambridge York Plymouth Portsmouth Aberdeen Dundee
    Brighton Coventry Patras
""")
DISTRICT_STARTS = _words("Ash Brook Castle Elm Fox Green High King Mill North Oak River Stone West Willow")
DISTRICT_ENDS = _words("field gate wood bridge")

FORENAMES = _words("""
    James Mary John Patricia Robert Jennifer Michael Linda David Elizabeth William Barbara Richard Susan Joseph
    Jessica Thomas Sarah Charles Karen Christopher Maria Daniel Nancy Matthew Lisa Anthony Betty Mark Margaret Donald
    Sandra Steven Ashley Paul Kimberly Andrew Emily Joshua Donna Kenneth Michelle Kevin Carol Brian Amanda George
    Dorothy Timothy Melissa Ronald Deborah Edward Stephanie Jason Rebecca Jeffrey Sharon Ryan Laura Jacob Cynthia Gary
    Kathleen Nicholas Amy Eric Angela Jonathan Shirley Stephen Anna Larry Brenda Justin Pamela Scott Emma Brandon
    Nicole Benjamin Helen Samuel Samantha Gregory Katherine Alexander Christine Frank Rachel Patrick Carolyn Raymond
    Janet Jack Catherine Dennis Heather Jerry Diane Tyler Ruth Aaron Julie Adam Olivia Nathan Joyce Henry Virginia
    Douglas Victoria Peter Kelly Kyle Lauren Noah Christina Ethan Joan Jeremy Evelyn Walter Judith Keith Megan Roger
    Andrea Terry Cheryl Sean Hannah Arthur Martha Carl Gloria Harold Teresa Dylan Sophia Alan Marie Bruce Alice Ahmed
    Fatima Carlos Priya Omar Aisha Ivan Olga Luis Ingrid Nikos Elena Alexis Mohammed Yuki Pedro Chloe Rajesh Zoe
""")

SURNAMES = _words("""
    Smith Johnson Williams Brown Jones Garcia Miller Davis Rodriguez Martinez Wilson Anderson Thomas Taylor Moore
    Jackson Martin Lee Thompson White Harris Clark Lewis Robinson Walker Young Allen King Wright Scott Nguyen Hill
    Green Adams Nelson Baker Hall Campbell Mitchell Carter Roberts Evans Turner Parker Edwards Collins Stewart Morris
    Murphy Cook Rogers Morgan Cooper Peterson Bailey Reed Kelly Howard Kim Patel Clarke Browne Reid Stuart Greene
    Khan Singh Schmidt Novak Kowalski Kowalczyk Georgiou Papadopoulos O'Brien Quinn Ivanov Underwood Vasquez Zimmerman
""")
# The other surnames are one of each of these. Many differ by one sound, which makes them harder than real ones.
ONSETS = _words("b bl br ch cl cr d dr f fl fr g gl gr h j k l m n p pr r s sh sl sp st str t th tr v w y z")
VOWELS = _words("a e i o u ai ee oo ow ar or")
CODAS = _words("b ck d ff g l ld ll m mp n nd ng nt p sh ss t v")
ENDINGS = _words("""
    aker ano berg bury by combe den ell er ett ford ham ington ini land ley low man more ovich ridge ski son stein ton
    well wick win wood worth
""")
