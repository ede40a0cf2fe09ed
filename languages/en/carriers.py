"""What English speakers say around a name."""

from phonodex.languages.en.verbs import is_verbal
from phonodex.languages.en.words import TITLES
from phonodex.languages.language import Carriers, word_set

_HESITATIONS = word_set("uh um er erm ah hmm hm mm mmm uhm umm uhh eh oh ooh yo gosh")
_COMMON = word_set("""
    a about actually address afternoon again also am an and another any anyone anything are around as ask at
    available back be book bring but buy by bye call called calling can can't check cheers connect contact could
    department details dial did directions do does don't email evening extension find for from get give go going gonna
    good got has have he he's hello help her here hey hi him his how i i'd i'll i'm i've if in information into is
    it it's just kindly know let let's like line listen look looking may maybe me mean meant message morning my
    name name's named navigate need needs next no not now number of off office ok okay on open or order our out over
    phone play please possible put reach really ring say search see send she she's should show so some someone sorry
    speak speaking start stop switch take talk team tell text thank thanks that that's the their them then there
    there's these they think this those through ticket tickets to today tomorrow tonight transfer try trying turn up us
    wait wanna want wanted wants was watch we we'd we're well were what what's when where where's which who who's why
    will with wondering works would yeah yep yes you you're your
""")
_FUNCTION_WORDS = word_set("""
    's 'n after ain't all almost along already alright although always anybody anymore anyway anywhere aren't away
    because been before being between both cannot couldn't didn't doesn't doing done down during each either else
    enough even ever every had hadn't hasn't haven't having he'd he'll here's herself himself how's however instead
    isn't it'd it'll its itself many might mine more most much must myself near nearest nearby closest never nor once
    only onto other ought own perhaps quite rather same shall she'd she'll shouldn't since somebody something
    somewhere soon still such than that'd that'll they'd they'll they're they've though till too toward towards until
    upon very via wasn't we'll we've weren't whatever whenever whether while whom whose within without won't wouldn't
    yet you'd you'll you've yours yourself few couple bit lot lots kind sort gotta lemme gimme
""")
_REQUESTS = word_set("""
    add added adding arrange asked asking believe beep bought browse buying buzz calls came cancel care carry change
    checking choose collect come coming confirm connected connecting contacting cue deliver delivered dialing dialling
    direct display drop enquire enquiring expect expecting fancy feel fetch fill finding follow forget forgot forward
    found getting gets goes grab guess guide hand hang happen head headed heading hear heard hold hope hoped hoping
    include inquire inquiring interested keep launch leave liked list listening load locate looked love make making
    meet meeting mind missed needed notify ordered ordering page pass patch pay phoned phoning pick picking playing
    played pop prefer prescribe prescribed pull purchase queue queued ran rang reaching recommend refill remember remind
    renew reorder repeat reply request requested require reserve restock resume return returning ringing route run
    running said saying searching seeing seeking sell selling sent set shuffle skip spin spoke stick stock stream
    suppose supposed taken taking talked talking telephone thinking thought throw told toss track transferred travel
    travelling traveling tried use used view visit visiting waiting wanting went wish wonder wondered work worked
    working getting based located listed
""")
_MANNERS = word_set("""
    able absolutely apparently appreciate appreciated asap basically brilliant busy certainly chance currently dear
    definitely directly earlier excuse exactly fine glad goodbye greetings happy hiya honestly hopefully howdy
    immediately later lovely ma'am mate minute moment nah nice nope obviously pardon perfect possibly presently
    probably promptly quick quickly ready recently right second shortly simply straight sure ta urgent urgently
    twice noon midnight usual usually welcome wonderful yesterday yup last week weekend time day
""")
_NOUNS = word_set("""
    account album appointment artist availability band basket cart cell colleague corner cost costs delivery desk
    destination division group guy info intersection item junction lady location mailbox man mobile music person
    playlist prescription price product question record regarding ride shopping singer song songs staff stuff taxi
    thing things tracks tune voicemail woman word home map speaker
""")
_LINKS = word_set("in at from of by with without on and near for into 'n")

CARRIERS = Carriers(
    words=_HESITATIONS | _COMMON | _FUNCTION_WORDS | _REQUESTS | _MANNERS | _NOUNS,
    common=_HESITATIONS | _COMMON,
    hesitations=_HESITATIONS,
    phrases=word_set("""
        one_moment one_second one_minute one_more_thing the_one that_one this_one one_of no_wait wait_no
        a_second a_minute that's_great be_great any_left have_left drive_to drive_me way_to place_an is_free
        number_for address_for ask_for details_for extension_for look_for looking_for message_for search_for
        mood_for in_touch real_quick on_sale i_live we_live
        directions_to go_to going_to listen_to navigate_to speak_to switch_to talk_to through_to me_to
    """),
    frames=frozenset({("the", "one"), ("that", "one"), ("the", "ones")}),
    lead_ins=_HESITATIONS
    | TITLES
    | _REQUESTS
    | _LINKS
    | word_set("""
        a about actually again an another any ask book bring buy call called calling check connect contact dial email
        find get give got have hello hey hi is it's i'm just like me mean meant message name's named need no okay ok
        open or order phone play please reach regarding ring say see send show so some song sorry start stop take tell
        text that that's the to track transfer try up us want wanted was watch well what's where's who's yeah yes
        morning afternoon evening here alright nope album more does has into through toward towards maybe
    """),
    trailers=_HESITATIONS
    | _LINKS
    | word_set("""
        's about again around as asap available but cheers here i if instead is next now or please right so speaking
        thank thanks that the then there to today tomorrow tonight too urgently was when which who yet
    """),
    links=_LINKS - {"for"},
    field_links=word_set("in at from of by"),
    field_nouns=word_set("'s department team office division group desk song track album version"),
    articles=word_set("the artist band singer"),
    corrections=word_set("""
        no_wait wait_no no_sorry sorry_no no_no i_mean i_meant make_that make_it scratch_that or_rather no_actually
        actually_no never_mind forget_that
    """),
    weak_corrections=word_set("no sorry actually wait"),
    negations=word_set("not except"),
    homophones={"two": "to", "four": "for", "weight": "wait", "know": "no", "won": "one"},
    is_verbal=is_verbal,
)
