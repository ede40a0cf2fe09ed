"""Spelling's and enrolment's objects as the contract's messages, and back."""

from phonodex.features.enrolment.options import Enrolment, EnrolmentOptions, Rival, Take
from phonodex.features.spelling.options import SpellOptions, SpellResult
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.recognition import pack_pronunciation, pack_result, unpack_pronunciation, unpack_result
from phonodex.server.messages.wire import (
    number,
    pack_fields,
    pack_filters,
    plain,
    unpack_fields,
    unpack_filters,
    value_of,
    word,
)


def pack_spell_options(settings: SpellOptions) -> pb.SpellOptions:
    return pb.SpellOptions(
        keypad=settings.keypad,
        lookup=bool(settings.lookup),
        add=bool(settings.add),
        id=settings.id,
        fields=pack_fields(settings.fields),
    )


def unpack_spell_options(settings: pb.SpellOptions) -> SpellOptions:
    lookup = value_of(settings, "lookup", SpellOptions.lookup)
    return plain(SpellOptions, settings, lookup=lookup, fields=unpack_fields(settings.fields))


def pack_spell_result(result: SpellResult) -> pb.SpellResponse:
    return pb.SpellResponse(
        result=pack_result(result), spelling=result.spelling, pronunciation=result.pronunciation, added=result.added
    )


def unpack_spell_result(response: pb.SpellResponse) -> SpellResult:
    return plain(SpellResult, response, **vars(unpack_result(response.result)))


def pack_enrolment_options(options: EnrolmentOptions) -> pb.EnrolmentOptions:
    return pb.EnrolmentOptions(
        method=number(pb.EnrolmentMethod, options.method),
        ask_up_to=options.ask_up_to,
        where=pack_filters(options.where),
        weight=options.weight,
        fields=pack_fields(options.fields),
    )


def unpack_enrolment_options(options: pb.EnrolmentOptions) -> EnrolmentOptions:
    return plain(
        EnrolmentOptions,
        options,
        method=word(pb.EnrolmentMethod, options.method) or EnrolmentOptions.method,
        where=unpack_filters(options.where),
        fields=unpack_fields(options.fields),
    )


def pack_enrolment(enrolment: Enrolment) -> pb.EnrollResponse:
    return pb.EnrollResponse(
        status=number(pb.EnrolmentStatus, enrolment.status),
        id=enrolment.id,
        text=enrolment.text,
        created=enrolment.created,
        agreed=enrolment.agreed,
        takes=map(vars, enrolment.takes),
        pronunciations=map(pack_pronunciation, enrolment.pronunciations),
        confused_with=map(vars, enrolment.confused_with),
        warnings=enrolment.warnings,
    )


def unpack_enrolment(response: pb.EnrollResponse) -> Enrolment:
    return plain(
        Enrolment,
        response,
        status=word(pb.EnrolmentStatus, response.status),
        takes=tuple(plain(Take, take) for take in response.takes),
        pronunciations=tuple(map(unpack_pronunciation, response.pronunciations)),
        confused_with=tuple(plain(Rival, rival) for rival in response.confused_with),
        warnings=tuple(response.warnings),
    )
