"""The sentences that callers put around a request. Each part has its own.

`{}` is the request, and `{other}` is another entry, which the caller names and then takes back.
"""

import functools

# Each text is parted by bars. Of the first, a quarter goes to the tune part and the rest to the fit part.
_SENTENCES = {
    "any": (
        """{}, please | {}, thanks | {}, thank you |
        uh, {} | um, {} | er, {}, please | yes, {} | yeah, it's {} |
        hello, {}, please | hi, I need {} | I want {} | I'd like {} | I'm looking for {} | okay, {} | so, um, {} |
        could you find {} for me | can I have {} | let me see, {} | I think it's {} | it should be {} | {}, I think |
        well, {}, I guess | good morning, {}, please | search for {} | {}, if you can | oh, hi, yes, {} |
        I was told to ask for {} | hmm, let's try {} | {}, thanks very much | look up {} | I said {} |
        that would be {} |
        just {}, please | {}, that's the one | sorry, I wanted {} | hang on, it's {} | give me {} | how about {} |
        I wrote it down here, {} | alright, {}, thank you so much | hey, can you get {} | {}, I believe""",
        """right, erm, {} | {}, cheers | what I'm after is {} | good afternoon, I was wondering about {} |
        ah, yes, {}, if you would | {}, if that's possible | one second, okay, {} | ooh, {}, I suppose |
        hiya, {} please | {}, much appreciated | let's go with {} | my note says {} | uh, yeah, so, {} |
        it'll be {}, thanks a lot""",
    ),
    "staff": (
        """call {} | please call {} | can I speak to {} | put me through to {} | is {} there | connect me with {} |
        could I talk to {}, please | I'm trying to reach {} | transfer me to {} | get me {} | dial {} | ring {} for me |
        I have an appointment with {} | I'm returning a call from {} | is {} available today | may I speak with {} |
        I have a question for {} about my order | I was hoping to reach {} this morning | I need to talk to {} |
        I'd like to leave a message for {} | what's the extension for {} | phone {} | page {}, please |
        my doctor told me to call {} about the results | I got a letter from {} last week | is {} in the office |
        we spoke yesterday and I need {} again | do you have a number for {} | tell {} that I'm running late""",
        """would you mind putting me on to {} | any chance of a word with {} | I missed a call from {} earlier |
        is {} around at the moment | patch me over to {} | I'm supposed to be meeting {} | try {} for me, would you |
        I've been emailing {} about an invoice | I need to get hold of {} | could you see whether {} is free |
        {} asked me to phone back | who I really want is {} | hi there, calling for {}""",
    ),
    "products": (
        """add {} to my list | do you have {} | can I get {} | how much is the {} | I'd like to order {} | buy {} |
        I'll take the {} | put {} in my basket | is the {} in stock | we need more {} | order some {} |
        where can I find {} | I'm calling about the {} that I ordered last week | add {} to the cart | reorder {} |
        we ran out of {} this morning | do you sell {} | what's the price of {} | I need some {} for tomorrow |
        send me the {} again | could you check whether you carry {} | a couple of the {}, please | get some {} |
        my wife asked me to pick up {} | remind me to buy {} | I want to return the {}""",
        """have you got any {} left | stick {} on the order | which aisle has the {} | I'll grab the {} |
        throw in the {} as well | we're nearly out of {} at home | what do you charge for {} | I came in for {} |
        can you deliver {} by the weekend | pop {} in the trolley | my neighbour recommended the {} | ship me {}""",
    ),
    "songs": (
        """play {} | please play {} | put on {} | can you play {} | I want to hear {} | queue {} | play {} next |
        I'd like to listen to {} | add {} to my playlist | play {} in the kitchen | start {} | let's hear {} |
        could you put on {} for me | play {} again | find {} and play it | play me {} | I'm in the mood for {} |
        turn on {} | play {} on the speaker | skip this and play {} | my daughter wants to hear {} | listen to {}""",
        """spin {} | I fancy hearing {} | stick on {} | can we have {} after this | blast {} | line up {} |
        switch over to {} | how about playing {} while I cook |
        stream {} upstairs | go back to {} | cue up {}, would you""",
    ),
    "addresses": (
        """take me to {} | I'm at {} | directions to {} | navigate to {} | pick me up at {} | the address is {} |
        I live at {} | drive to {} | how do I get to {} | I need a taxi to {} | we're going to {} | send it to {} |
        how far is {} | there's a broken light at {} | drop me off at {} | I'm waiting at {} with my bags |
        when is the next bus from {} | show {} on the map | it's at {} | deliver it to {} this afternoon | go to {} |
        I want to report a pothole at {}""",
        """head for {} | we're standing outside {} | I need collecting from {} | get me over to {} | route to {} |
        the parcel is meant for {} | my car has broken down at {} | what's the quickest way to {} | meet me at {} |
        could a driver come to {} | our destination is {}""",
    ),
    "corrections": (
        """{other}, no, {} | {other}, sorry, {} | {other}, no wait, {} | {other}, I mean {} | not {other}, {} |
        {other}, sorry, I meant {} | {other}, actually, {} | {other}, no, make that {}""",
        """{other}, oops, no, {} | {other}, scratch that, {} | {other}, or rather {} | {other}, no, sorry, I mean {}""",
    ),
}
# These join a name to its field's value, or one street to another. The first of each is the language's only plain way.
_LINKS = {
    "staff": (
        "in | from | of | in the {} department | at | who is in",
        "in | from | over in | who works in | on the {} team",
    ),
    "songs": ("by | from | by the artist", "by | sung by | the one by"),
    "addresses": ("and | at | and the corner of", "and | where it meets | by"),
}


def _split(text: str) -> list[str]:
    return [" ".join(one.split()) for one in text.split("|")]


@functools.cache
def sentences(part: str, topic: str) -> list[str]:
    """Return a part's templates for a domain, for "any" domain, or for "corrections"."""
    shared, test = map(_split, _SENTENCES[topic])
    return test if part == "test" else [one for at, one in enumerate(shared) if (at % 4 == 3) == (part == "tune")]


@functools.cache
def links(part: str, domain: str) -> list[str]:
    """Return the phrases that attach a second thing, `{}`, to the first. The plain one is the most frequent."""
    found = [one if "{}" in one else f"{one} {{}}" for one in _split(_LINKS[domain][part == "test"])]
    return [*[found[0]] * len(found), *found]
