from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Network(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    NETWORK_UNSPECIFIED: _ClassVar[Network]
    NETWORK_TREE: _ClassVar[Network]
    NETWORK_LIST: _ClassVar[Network]
    NETWORK_DAWG: _ClassVar[Network]

class Retrieval(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    RETRIEVAL_UNSPECIFIED: _ClassVar[Retrieval]
    RETRIEVAL_WEIGHTED: _ClassVar[Retrieval]
    RETRIEVAL_PLAIN: _ClassVar[Retrieval]

class Encoding(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ENCODING_UNSPECIFIED: _ClassVar[Encoding]
    ENCODING_PCM16: _ClassVar[Encoding]
    ENCODING_MULAW: _ClassVar[Encoding]
    ENCODING_ALAW: _ClassVar[Encoding]

class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    STATUS_UNSPECIFIED: _ClassVar[Status]
    STATUS_MATCH: _ClassVar[Status]
    STATUS_NO_MATCH: _ClassVar[Status]
    STATUS_NO_INPUT: _ClassVar[Status]

class EndReason(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    END_REASON_UNSPECIFIED: _ClassVar[EndReason]
    END_REASON_SILENCE: _ClassVar[EndReason]
    END_REASON_MAX_SPEECH: _ClassVar[EndReason]
    END_REASON_END_OF_STREAM: _ClassVar[EndReason]
    END_REASON_NO_INPUT: _ClassVar[EndReason]

class UnderstandMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    UNDERSTAND_METHOD_UNSPECIFIED: _ClassVar[UnderstandMethod]
    UNDERSTAND_METHOD_FULL: _ClassVar[UnderstandMethod]
    UNDERSTAND_METHOD_FACTORED: _ClassVar[UnderstandMethod]

class EnrolmentMethod(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ENROLMENT_METHOD_UNSPECIFIED: _ClassVar[EnrolmentMethod]
    ENROLMENT_METHOD_ADAPTIVE: _ClassVar[EnrolmentMethod]
    ENROLMENT_METHOD_FORCED: _ClassVar[EnrolmentMethod]

class EnrolmentStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    ENROLMENT_STATUS_UNSPECIFIED: _ClassVar[EnrolmentStatus]
    ENROLMENT_STATUS_STORED: _ClassVar[EnrolmentStatus]
    ENROLMENT_STATUS_ANOTHER_TAKE: _ClassVar[EnrolmentStatus]

class FindingKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FINDING_KIND_UNSPECIFIED: _ClassVar[FindingKind]
    FINDING_KIND_PAIR: _ClassVar[FindingKind]
    FINDING_KIND_GUESS: _ClassVar[FindingKind]
    FINDING_KIND_CARRIER: _ClassVar[FindingKind]
    FINDING_KIND_WORD: _ClassVar[FindingKind]

class LessonStatus(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    LESSON_STATUS_UNSPECIFIED: _ClassVar[LessonStatus]
    LESSON_STATUS_USED: _ClassVar[LessonStatus]
    LESSON_STATUS_WAITING: _ClassVar[LessonStatus]
    LESSON_STATUS_WITHHELD: _ClassVar[LessonStatus]
    LESSON_STATUS_IGNORED: _ClassVar[LessonStatus]
NETWORK_UNSPECIFIED: Network
NETWORK_TREE: Network
NETWORK_LIST: Network
NETWORK_DAWG: Network
RETRIEVAL_UNSPECIFIED: Retrieval
RETRIEVAL_WEIGHTED: Retrieval
RETRIEVAL_PLAIN: Retrieval
ENCODING_UNSPECIFIED: Encoding
ENCODING_PCM16: Encoding
ENCODING_MULAW: Encoding
ENCODING_ALAW: Encoding
STATUS_UNSPECIFIED: Status
STATUS_MATCH: Status
STATUS_NO_MATCH: Status
STATUS_NO_INPUT: Status
END_REASON_UNSPECIFIED: EndReason
END_REASON_SILENCE: EndReason
END_REASON_MAX_SPEECH: EndReason
END_REASON_END_OF_STREAM: EndReason
END_REASON_NO_INPUT: EndReason
UNDERSTAND_METHOD_UNSPECIFIED: UnderstandMethod
UNDERSTAND_METHOD_FULL: UnderstandMethod
UNDERSTAND_METHOD_FACTORED: UnderstandMethod
ENROLMENT_METHOD_UNSPECIFIED: EnrolmentMethod
ENROLMENT_METHOD_ADAPTIVE: EnrolmentMethod
ENROLMENT_METHOD_FORCED: EnrolmentMethod
ENROLMENT_STATUS_UNSPECIFIED: EnrolmentStatus
ENROLMENT_STATUS_STORED: EnrolmentStatus
ENROLMENT_STATUS_ANOTHER_TAKE: EnrolmentStatus
FINDING_KIND_UNSPECIFIED: FindingKind
FINDING_KIND_PAIR: FindingKind
FINDING_KIND_GUESS: FindingKind
FINDING_KIND_CARRIER: FindingKind
FINDING_KIND_WORD: FindingKind
LESSON_STATUS_UNSPECIFIED: LessonStatus
LESSON_STATUS_USED: LessonStatus
LESSON_STATUS_WAITING: LessonStatus
LESSON_STATUS_WITHHELD: LessonStatus
LESSON_STATUS_IGNORED: LessonStatus

class Entry(_message.Message):
    __slots__ = ("id", "text", "aliases", "pronunciations", "weight", "fields")
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    ALIASES_FIELD_NUMBER: _ClassVar[int]
    PRONUNCIATIONS_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    id: str
    text: str
    aliases: _containers.RepeatedScalarFieldContainer[str]
    pronunciations: _containers.RepeatedCompositeFieldContainer[Pronunciation]
    weight: float
    fields: _containers.RepeatedCompositeFieldContainer[Field]
    def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., aliases: _Optional[_Iterable[str]] = ..., pronunciations: _Optional[_Iterable[_Union[Pronunciation, _Mapping]]] = ..., weight: _Optional[float] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...

class Pronunciation(_message.Message):
    __slots__ = ("phones", "probability", "enrolled")
    PHONES_FIELD_NUMBER: _ClassVar[int]
    PROBABILITY_FIELD_NUMBER: _ClassVar[int]
    ENROLLED_FIELD_NUMBER: _ClassVar[int]
    phones: str
    probability: float
    enrolled: bool
    def __init__(self, phones: _Optional[str] = ..., probability: _Optional[float] = ..., enrolled: bool = ...) -> None: ...

class Field(_message.Message):
    __slots__ = ("name", "value")
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class Options(_message.Message):
    __slots__ = ("top", "threshold", "where", "extra", "boost", "fast", "shortlist", "retrieval", "exhaustive", "explain", "rules", "network", "whole", "among", "field", "after", "require", "state")
    class BoostEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: float
        def __init__(self, key: _Optional[str] = ..., value: _Optional[float] = ...) -> None: ...
    TOP_FIELD_NUMBER: _ClassVar[int]
    THRESHOLD_FIELD_NUMBER: _ClassVar[int]
    WHERE_FIELD_NUMBER: _ClassVar[int]
    EXTRA_FIELD_NUMBER: _ClassVar[int]
    BOOST_FIELD_NUMBER: _ClassVar[int]
    FAST_FIELD_NUMBER: _ClassVar[int]
    SHORTLIST_FIELD_NUMBER: _ClassVar[int]
    RETRIEVAL_FIELD_NUMBER: _ClassVar[int]
    EXHAUSTIVE_FIELD_NUMBER: _ClassVar[int]
    EXPLAIN_FIELD_NUMBER: _ClassVar[int]
    RULES_FIELD_NUMBER: _ClassVar[int]
    NETWORK_FIELD_NUMBER: _ClassVar[int]
    WHOLE_FIELD_NUMBER: _ClassVar[int]
    AMONG_FIELD_NUMBER: _ClassVar[int]
    FIELD_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    REQUIRE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    top: int
    threshold: float
    where: _containers.RepeatedCompositeFieldContainer[Filter]
    extra: _containers.RepeatedCompositeFieldContainer[Entry]
    boost: _containers.ScalarMap[str, float]
    fast: bool
    shortlist: int
    retrieval: Retrieval
    exhaustive: bool
    explain: bool
    rules: str
    network: Network
    whole: bool
    among: _containers.RepeatedScalarFieldContainer[str]
    field: str
    after: str
    require: int
    state: bool
    def __init__(self, top: _Optional[int] = ..., threshold: _Optional[float] = ..., where: _Optional[_Iterable[_Union[Filter, _Mapping]]] = ..., extra: _Optional[_Iterable[_Union[Entry, _Mapping]]] = ..., boost: _Optional[_Mapping[str, float]] = ..., fast: bool = ..., shortlist: _Optional[int] = ..., retrieval: _Optional[_Union[Retrieval, str]] = ..., exhaustive: bool = ..., explain: bool = ..., rules: _Optional[str] = ..., network: _Optional[_Union[Network, str]] = ..., whole: bool = ..., among: _Optional[_Iterable[str]] = ..., field: _Optional[str] = ..., after: _Optional[str] = ..., require: _Optional[int] = ..., state: bool = ...) -> None: ...

class Filter(_message.Message):
    __slots__ = ("field", "values")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    field: str
    values: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, field: _Optional[str] = ..., values: _Optional[_Iterable[str]] = ...) -> None: ...

class AudioFormat(_message.Message):
    __slots__ = ("encoding", "rate", "channels")
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    encoding: Encoding
    rate: int
    channels: int
    def __init__(self, encoding: _Optional[_Union[Encoding, str]] = ..., rate: _Optional[int] = ..., channels: _Optional[int] = ...) -> None: ...

class Result(_message.Message):
    __slots__ = ("status", "phones", "matches", "timing_ms", "explanation", "ask", "request_id", "state")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    PHONES_FIELD_NUMBER: _ClassVar[int]
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    TIMING_MS_FIELD_NUMBER: _ClassVar[int]
    EXPLANATION_FIELD_NUMBER: _ClassVar[int]
    ASK_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    status: Status
    phones: str
    matches: _containers.RepeatedCompositeFieldContainer[Match]
    timing_ms: Timing
    explanation: Explanation
    ask: Ask
    request_id: str
    state: str
    def __init__(self, status: _Optional[_Union[Status, str]] = ..., phones: _Optional[str] = ..., matches: _Optional[_Iterable[_Union[Match, _Mapping]]] = ..., timing_ms: _Optional[_Union[Timing, _Mapping]] = ..., explanation: _Optional[_Union[Explanation, _Mapping]] = ..., ask: _Optional[_Union[Ask, _Mapping]] = ..., request_id: _Optional[str] = ..., state: _Optional[str] = ...) -> None: ...

class Ask(_message.Message):
    __slots__ = ("field", "choices", "ids", "slot")
    FIELD_FIELD_NUMBER: _ClassVar[int]
    CHOICES_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    SLOT_FIELD_NUMBER: _ClassVar[int]
    field: str
    choices: _containers.RepeatedScalarFieldContainer[str]
    ids: _containers.RepeatedScalarFieldContainer[str]
    slot: str
    def __init__(self, field: _Optional[str] = ..., choices: _Optional[_Iterable[str]] = ..., ids: _Optional[_Iterable[str]] = ..., slot: _Optional[str] = ...) -> None: ...

class Match(_message.Message):
    __slots__ = ("id", "text", "confidence", "phones", "fields", "said", "start_s", "end_s", "unexplained", "agreement")
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    PHONES_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    SAID_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    UNEXPLAINED_FIELD_NUMBER: _ClassVar[int]
    AGREEMENT_FIELD_NUMBER: _ClassVar[int]
    id: str
    text: str
    confidence: float
    phones: str
    fields: _containers.RepeatedCompositeFieldContainer[Field]
    said: str
    start_s: float
    end_s: float
    unexplained: _containers.RepeatedScalarFieldContainer[str]
    agreement: _containers.RepeatedCompositeFieldContainer[Field]
    def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., confidence: _Optional[float] = ..., phones: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ..., said: _Optional[str] = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., unexplained: _Optional[_Iterable[str]] = ..., agreement: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...

class Timing(_message.Message):
    __slots__ = ("first_pass", "retrieve", "second_pass", "verify", "total")
    FIRST_PASS_FIELD_NUMBER: _ClassVar[int]
    RETRIEVE_FIELD_NUMBER: _ClassVar[int]
    SECOND_PASS_FIELD_NUMBER: _ClassVar[int]
    VERIFY_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    first_pass: float
    retrieve: float
    second_pass: float
    verify: float
    total: float
    def __init__(self, first_pass: _Optional[float] = ..., retrieve: _Optional[float] = ..., second_pass: _Optional[float] = ..., verify: _Optional[float] = ..., total: _Optional[float] = ...) -> None: ...

class Explanation(_message.Message):
    __slots__ = ("phones", "triples", "shortlist", "scores")
    class TimedPhone(_message.Message):
        __slots__ = ("phone", "start_s", "end_s")
        PHONE_FIELD_NUMBER: _ClassVar[int]
        START_S_FIELD_NUMBER: _ClassVar[int]
        END_S_FIELD_NUMBER: _ClassVar[int]
        phone: str
        start_s: float
        end_s: float
        def __init__(self, phone: _Optional[str] = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ...) -> None: ...
    class Triple(_message.Message):
        __slots__ = ("phones", "weight")
        PHONES_FIELD_NUMBER: _ClassVar[int]
        WEIGHT_FIELD_NUMBER: _ClassVar[int]
        phones: str
        weight: float
        def __init__(self, phones: _Optional[str] = ..., weight: _Optional[float] = ...) -> None: ...
    class Shortlisted(_message.Message):
        __slots__ = ("id", "text", "phones")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        PHONES_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        phones: str
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., phones: _Optional[str] = ...) -> None: ...
    class Scored(_message.Message):
        __slots__ = ("id", "text", "phones", "phone_score", "log_weight", "verifier_score", "score")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        PHONES_FIELD_NUMBER: _ClassVar[int]
        PHONE_SCORE_FIELD_NUMBER: _ClassVar[int]
        LOG_WEIGHT_FIELD_NUMBER: _ClassVar[int]
        VERIFIER_SCORE_FIELD_NUMBER: _ClassVar[int]
        SCORE_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        phones: str
        phone_score: float
        log_weight: float
        verifier_score: float
        score: float
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., phones: _Optional[str] = ..., phone_score: _Optional[float] = ..., log_weight: _Optional[float] = ..., verifier_score: _Optional[float] = ..., score: _Optional[float] = ...) -> None: ...
    PHONES_FIELD_NUMBER: _ClassVar[int]
    TRIPLES_FIELD_NUMBER: _ClassVar[int]
    SHORTLIST_FIELD_NUMBER: _ClassVar[int]
    SCORES_FIELD_NUMBER: _ClassVar[int]
    phones: _containers.RepeatedCompositeFieldContainer[Explanation.TimedPhone]
    triples: _containers.RepeatedCompositeFieldContainer[Explanation.Triple]
    shortlist: _containers.RepeatedCompositeFieldContainer[Explanation.Shortlisted]
    scores: _containers.RepeatedCompositeFieldContainer[Explanation.Scored]
    def __init__(self, phones: _Optional[_Iterable[_Union[Explanation.TimedPhone, _Mapping]]] = ..., triples: _Optional[_Iterable[_Union[Explanation.Triple, _Mapping]]] = ..., shortlist: _Optional[_Iterable[_Union[Explanation.Shortlisted, _Mapping]]] = ..., scores: _Optional[_Iterable[_Union[Explanation.Scored, _Mapping]]] = ...) -> None: ...

class Catalogue(_message.Message):
    __slots__ = ("name", "entries", "pronunciations", "format", "size_bytes", "postings_bytes", "search_fields", "migration", "private_fields", "field_kinds", "language", "carriers")
    NAME_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    PRONUNCIATIONS_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    SIZE_BYTES_FIELD_NUMBER: _ClassVar[int]
    POSTINGS_BYTES_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELDS_FIELD_NUMBER: _ClassVar[int]
    MIGRATION_FIELD_NUMBER: _ClassVar[int]
    PRIVATE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    FIELD_KINDS_FIELD_NUMBER: _ClassVar[int]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    CARRIERS_FIELD_NUMBER: _ClassVar[int]
    name: str
    entries: int
    pronunciations: int
    format: int
    size_bytes: int
    postings_bytes: int
    search_fields: _containers.RepeatedScalarFieldContainer[str]
    migration: str
    private_fields: _containers.RepeatedScalarFieldContainer[str]
    field_kinds: _containers.RepeatedCompositeFieldContainer[Field]
    language: str
    carriers: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, name: _Optional[str] = ..., entries: _Optional[int] = ..., pronunciations: _Optional[int] = ..., format: _Optional[int] = ..., size_bytes: _Optional[int] = ..., postings_bytes: _Optional[int] = ..., search_fields: _Optional[_Iterable[str]] = ..., migration: _Optional[str] = ..., private_fields: _Optional[_Iterable[str]] = ..., field_kinds: _Optional[_Iterable[_Union[Field, _Mapping]]] = ..., language: _Optional[str] = ..., carriers: _Optional[_Iterable[str]] = ...) -> None: ...

class RecognizeRequest(_message.Message):
    __slots__ = ("catalogue", "audio", "format", "file_extension", "options")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    FILE_EXTENSION_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    audio: bytes
    format: AudioFormat
    file_extension: str
    options: Options
    def __init__(self, catalogue: _Optional[str] = ..., audio: _Optional[bytes] = ..., format: _Optional[_Union[AudioFormat, _Mapping]] = ..., file_extension: _Optional[str] = ..., options: _Optional[_Union[Options, _Mapping]] = ...) -> None: ...

class RecognizeResponse(_message.Message):
    __slots__ = ("result",)
    RESULT_FIELD_NUMBER: _ClassVar[int]
    result: Result
    def __init__(self, result: _Optional[_Union[Result, _Mapping]] = ...) -> None: ...

class StreamingRecognizeRequest(_message.Message):
    __slots__ = ("config", "audio")
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    config: StreamingConfig
    audio: bytes
    def __init__(self, config: _Optional[_Union[StreamingConfig, _Mapping]] = ..., audio: _Optional[bytes] = ...) -> None: ...

class StreamingConfig(_message.Message):
    __slots__ = ("catalogue", "format", "options", "interim", "end_silence_ms", "no_input_ms", "max_speech_ms")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    INTERIM_FIELD_NUMBER: _ClassVar[int]
    END_SILENCE_MS_FIELD_NUMBER: _ClassVar[int]
    NO_INPUT_MS_FIELD_NUMBER: _ClassVar[int]
    MAX_SPEECH_MS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    format: AudioFormat
    options: Options
    interim: bool
    end_silence_ms: int
    no_input_ms: int
    max_speech_ms: int
    def __init__(self, catalogue: _Optional[str] = ..., format: _Optional[_Union[AudioFormat, _Mapping]] = ..., options: _Optional[_Union[Options, _Mapping]] = ..., interim: bool = ..., end_silence_ms: _Optional[int] = ..., no_input_ms: _Optional[int] = ..., max_speech_ms: _Optional[int] = ...) -> None: ...

class StreamingRecognizeResponse(_message.Message):
    __slots__ = ("result", "final", "start_s", "end_s", "reason")
    RESULT_FIELD_NUMBER: _ClassVar[int]
    FINAL_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    result: Result
    final: bool
    start_s: float
    end_s: float
    reason: EndReason
    def __init__(self, result: _Optional[_Union[Result, _Mapping]] = ..., final: bool = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., reason: _Optional[_Union[EndReason, str]] = ...) -> None: ...

class QueryRequest(_message.Message):
    __slots__ = ("catalogue", "text", "phones", "options", "alternatives")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    PHONES_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    ALTERNATIVES_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    text: str
    phones: str
    options: Options
    alternatives: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, catalogue: _Optional[str] = ..., text: _Optional[str] = ..., phones: _Optional[str] = ..., options: _Optional[_Union[Options, _Mapping]] = ..., alternatives: _Optional[_Iterable[str]] = ...) -> None: ...

class QueryResponse(_message.Message):
    __slots__ = ("result",)
    RESULT_FIELD_NUMBER: _ClassVar[int]
    result: Result
    def __init__(self, result: _Optional[_Union[Result, _Mapping]] = ...) -> None: ...

class UpsertRequest(_message.Message):
    __slots__ = ("catalogue", "entries", "drop_enrolments")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    DROP_ENROLMENTS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    entries: _containers.RepeatedCompositeFieldContainer[Entry]
    drop_enrolments: bool
    def __init__(self, catalogue: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[Entry, _Mapping]]] = ..., drop_enrolments: bool = ...) -> None: ...

class UpsertResponse(_message.Message):
    __slots__ = ("stored",)
    STORED_FIELD_NUMBER: _ClassVar[int]
    stored: int
    def __init__(self, stored: _Optional[int] = ...) -> None: ...

class DeleteRequest(_message.Message):
    __slots__ = ("catalogue", "ids")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    IDS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    ids: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, catalogue: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ...) -> None: ...

class DeleteResponse(_message.Message):
    __slots__ = ("deleted",)
    DELETED_FIELD_NUMBER: _ClassVar[int]
    deleted: int
    def __init__(self, deleted: _Optional[int] = ...) -> None: ...

class GetEntryRequest(_message.Message):
    __slots__ = ("catalogue", "id")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    id: str
    def __init__(self, catalogue: _Optional[str] = ..., id: _Optional[str] = ...) -> None: ...

class GetEntryResponse(_message.Message):
    __slots__ = ("entry",)
    ENTRY_FIELD_NUMBER: _ClassVar[int]
    entry: Entry
    def __init__(self, entry: _Optional[_Union[Entry, _Mapping]] = ...) -> None: ...

class ListEntriesRequest(_message.Message):
    __slots__ = ("catalogue", "after", "page_size")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    AFTER_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    after: str
    page_size: int
    def __init__(self, catalogue: _Optional[str] = ..., after: _Optional[str] = ..., page_size: _Optional[int] = ...) -> None: ...

class ListEntriesResponse(_message.Message):
    __slots__ = ("entries", "more")
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    MORE_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[Entry]
    more: bool
    def __init__(self, entries: _Optional[_Iterable[_Union[Entry, _Mapping]]] = ..., more: bool = ...) -> None: ...

class GetCatalogueRequest(_message.Message):
    __slots__ = ("catalogue",)
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    def __init__(self, catalogue: _Optional[str] = ...) -> None: ...

class GetCatalogueResponse(_message.Message):
    __slots__ = ("catalogue",)
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    catalogue: Catalogue
    def __init__(self, catalogue: _Optional[_Union[Catalogue, _Mapping]] = ...) -> None: ...

class ListCataloguesRequest(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class ListCataloguesResponse(_message.Message):
    __slots__ = ("names",)
    NAMES_FIELD_NUMBER: _ClassVar[int]
    names: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, names: _Optional[_Iterable[str]] = ...) -> None: ...

class CreateCatalogueRequest(_message.Message):
    __slots__ = ("catalogue", "search_fields", "private_fields", "date_order", "language", "carriers")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELDS_FIELD_NUMBER: _ClassVar[int]
    PRIVATE_FIELDS_FIELD_NUMBER: _ClassVar[int]
    DATE_ORDER_FIELD_NUMBER: _ClassVar[int]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    CARRIERS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    search_fields: _containers.RepeatedScalarFieldContainer[str]
    private_fields: _containers.RepeatedScalarFieldContainer[str]
    date_order: str
    language: str
    carriers: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, catalogue: _Optional[str] = ..., search_fields: _Optional[_Iterable[str]] = ..., private_fields: _Optional[_Iterable[str]] = ..., date_order: _Optional[str] = ..., language: _Optional[str] = ..., carriers: _Optional[_Iterable[str]] = ...) -> None: ...

class CreateCatalogueResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class DropCatalogueRequest(_message.Message):
    __slots__ = ("catalogue",)
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    def __init__(self, catalogue: _Optional[str] = ...) -> None: ...

class DropCatalogueResponse(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Recording(_message.Message):
    __slots__ = ("audio", "format", "file_extension")
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    FILE_EXTENSION_FIELD_NUMBER: _ClassVar[int]
    audio: bytes
    format: AudioFormat
    file_extension: str
    def __init__(self, audio: _Optional[bytes] = ..., format: _Optional[_Union[AudioFormat, _Mapping]] = ..., file_extension: _Optional[str] = ...) -> None: ...

class TranscribeOptions(_message.Message):
    __slots__ = ("top", "alive", "no_language_model", "arpa", "where", "fast", "own_words", "spot")
    TOP_FIELD_NUMBER: _ClassVar[int]
    ALIVE_FIELD_NUMBER: _ClassVar[int]
    NO_LANGUAGE_MODEL_FIELD_NUMBER: _ClassVar[int]
    ARPA_FIELD_NUMBER: _ClassVar[int]
    WHERE_FIELD_NUMBER: _ClassVar[int]
    FAST_FIELD_NUMBER: _ClassVar[int]
    OWN_WORDS_FIELD_NUMBER: _ClassVar[int]
    SPOT_FIELD_NUMBER: _ClassVar[int]
    top: int
    alive: int
    no_language_model: bool
    arpa: bytes
    where: _containers.RepeatedCompositeFieldContainer[Filter]
    fast: bool
    own_words: bool
    spot: bool
    def __init__(self, top: _Optional[int] = ..., alive: _Optional[int] = ..., no_language_model: bool = ..., arpa: _Optional[bytes] = ..., where: _Optional[_Iterable[_Union[Filter, _Mapping]]] = ..., fast: bool = ..., own_words: bool = ..., spot: bool = ...) -> None: ...

class Transcript(_message.Message):
    __slots__ = ("status", "text", "words", "alternatives", "final", "start_s", "end_s", "timing_ms", "request_id")
    class Word(_message.Message):
        __slots__ = ("id", "text", "start_s", "end_s", "confidence", "fields")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        START_S_FIELD_NUMBER: _ClassVar[int]
        END_S_FIELD_NUMBER: _ClassVar[int]
        CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
        FIELDS_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        start_s: float
        end_s: float
        confidence: float
        fields: _containers.RepeatedCompositeFieldContainer[Field]
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., confidence: _Optional[float] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...
    class Alternative(_message.Message):
        __slots__ = ("text", "ids", "score")
        TEXT_FIELD_NUMBER: _ClassVar[int]
        IDS_FIELD_NUMBER: _ClassVar[int]
        SCORE_FIELD_NUMBER: _ClassVar[int]
        text: str
        ids: _containers.RepeatedScalarFieldContainer[str]
        score: float
        def __init__(self, text: _Optional[str] = ..., ids: _Optional[_Iterable[str]] = ..., score: _Optional[float] = ...) -> None: ...
    STATUS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    ALTERNATIVES_FIELD_NUMBER: _ClassVar[int]
    FINAL_FIELD_NUMBER: _ClassVar[int]
    START_S_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    TIMING_MS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    status: Status
    text: str
    words: _containers.RepeatedCompositeFieldContainer[Transcript.Word]
    alternatives: _containers.RepeatedCompositeFieldContainer[Transcript.Alternative]
    final: bool
    start_s: float
    end_s: float
    timing_ms: Timing
    request_id: str
    def __init__(self, status: _Optional[_Union[Status, str]] = ..., text: _Optional[str] = ..., words: _Optional[_Iterable[_Union[Transcript.Word, _Mapping]]] = ..., alternatives: _Optional[_Iterable[_Union[Transcript.Alternative, _Mapping]]] = ..., final: bool = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., timing_ms: _Optional[_Union[Timing, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class TranscribeRequest(_message.Message):
    __slots__ = ("catalogue", "recording", "options")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    recording: Recording
    options: TranscribeOptions
    def __init__(self, catalogue: _Optional[str] = ..., recording: _Optional[_Union[Recording, _Mapping]] = ..., options: _Optional[_Union[TranscribeOptions, _Mapping]] = ...) -> None: ...

class TranscribeResponse(_message.Message):
    __slots__ = ("transcript",)
    TRANSCRIPT_FIELD_NUMBER: _ClassVar[int]
    transcript: Transcript
    def __init__(self, transcript: _Optional[_Union[Transcript, _Mapping]] = ...) -> None: ...

class StreamingTranscribeRequest(_message.Message):
    __slots__ = ("config", "audio")
    CONFIG_FIELD_NUMBER: _ClassVar[int]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    config: StreamingTranscribeConfig
    audio: bytes
    def __init__(self, config: _Optional[_Union[StreamingTranscribeConfig, _Mapping]] = ..., audio: _Optional[bytes] = ...) -> None: ...

class StreamingTranscribeConfig(_message.Message):
    __slots__ = ("catalogue", "format", "options", "interim", "end_silence_ms", "no_input_ms", "max_speech_ms")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    INTERIM_FIELD_NUMBER: _ClassVar[int]
    END_SILENCE_MS_FIELD_NUMBER: _ClassVar[int]
    NO_INPUT_MS_FIELD_NUMBER: _ClassVar[int]
    MAX_SPEECH_MS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    format: AudioFormat
    options: TranscribeOptions
    interim: bool
    end_silence_ms: int
    no_input_ms: int
    max_speech_ms: int
    def __init__(self, catalogue: _Optional[str] = ..., format: _Optional[_Union[AudioFormat, _Mapping]] = ..., options: _Optional[_Union[TranscribeOptions, _Mapping]] = ..., interim: bool = ..., end_silence_ms: _Optional[int] = ..., no_input_ms: _Optional[int] = ..., max_speech_ms: _Optional[int] = ...) -> None: ...

class StreamingTranscribeResponse(_message.Message):
    __slots__ = ("transcript", "reason")
    TRANSCRIPT_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    transcript: Transcript
    reason: EndReason
    def __init__(self, transcript: _Optional[_Union[Transcript, _Mapping]] = ..., reason: _Optional[_Union[EndReason, str]] = ...) -> None: ...

class LinkRequest(_message.Message):
    __slots__ = ("catalogue", "text", "recording", "options")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    text: str
    recording: Recording
    options: Options
    def __init__(self, catalogue: _Optional[str] = ..., text: _Optional[str] = ..., recording: _Optional[_Union[Recording, _Mapping]] = ..., options: _Optional[_Union[Options, _Mapping]] = ...) -> None: ...

class LinkResponse(_message.Message):
    __slots__ = ("text", "mentions", "timing_ms", "request_id")
    class Mention(_message.Message):
        __slots__ = ("id", "text", "heard", "written", "start", "end", "start_s", "end_s", "confidence", "quantity", "ask", "fields")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        HEARD_FIELD_NUMBER: _ClassVar[int]
        WRITTEN_FIELD_NUMBER: _ClassVar[int]
        START_FIELD_NUMBER: _ClassVar[int]
        END_FIELD_NUMBER: _ClassVar[int]
        START_S_FIELD_NUMBER: _ClassVar[int]
        END_S_FIELD_NUMBER: _ClassVar[int]
        CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
        QUANTITY_FIELD_NUMBER: _ClassVar[int]
        ASK_FIELD_NUMBER: _ClassVar[int]
        FIELDS_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        heard: str
        written: str
        start: int
        end: int
        start_s: float
        end_s: float
        confidence: float
        quantity: float
        ask: Ask
        fields: _containers.RepeatedCompositeFieldContainer[Field]
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., heard: _Optional[str] = ..., written: _Optional[str] = ..., start: _Optional[int] = ..., end: _Optional[int] = ..., start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., confidence: _Optional[float] = ..., quantity: _Optional[float] = ..., ask: _Optional[_Union[Ask, _Mapping]] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...
    TEXT_FIELD_NUMBER: _ClassVar[int]
    MENTIONS_FIELD_NUMBER: _ClassVar[int]
    TIMING_MS_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    text: str
    mentions: _containers.RepeatedCompositeFieldContainer[LinkResponse.Mention]
    timing_ms: Timing
    request_id: str
    def __init__(self, text: _Optional[str] = ..., mentions: _Optional[_Iterable[_Union[LinkResponse.Mention, _Mapping]]] = ..., timing_ms: _Optional[_Union[Timing, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class GrammarFile(_message.Message):
    __slots__ = ("name", "text")
    NAME_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    name: str
    text: str
    def __init__(self, name: _Optional[str] = ..., text: _Optional[str] = ...) -> None: ...

class UnderstandRequest(_message.Message):
    __slots__ = ("catalogue", "recording", "grammar", "options", "method")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    GRAMMAR_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    METHOD_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    recording: Recording
    grammar: _containers.RepeatedCompositeFieldContainer[GrammarFile]
    options: Options
    method: UnderstandMethod
    def __init__(self, catalogue: _Optional[str] = ..., recording: _Optional[_Union[Recording, _Mapping]] = ..., grammar: _Optional[_Iterable[_Union[GrammarFile, _Mapping]]] = ..., options: _Optional[_Union[Options, _Mapping]] = ..., method: _Optional[_Union[UnderstandMethod, str]] = ...) -> None: ...

class UnderstandResponse(_message.Message):
    __slots__ = ("status", "intent", "slots", "text", "confidence", "timing_ms", "ask", "request_id")
    class Slot(_message.Message):
        __slots__ = ("name", "text", "id", "confidence", "fields")
        NAME_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        ID_FIELD_NUMBER: _ClassVar[int]
        CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
        FIELDS_FIELD_NUMBER: _ClassVar[int]
        name: str
        text: str
        id: str
        confidence: float
        fields: _containers.RepeatedCompositeFieldContainer[Field]
        def __init__(self, name: _Optional[str] = ..., text: _Optional[str] = ..., id: _Optional[str] = ..., confidence: _Optional[float] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...
    STATUS_FIELD_NUMBER: _ClassVar[int]
    INTENT_FIELD_NUMBER: _ClassVar[int]
    SLOTS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    TIMING_MS_FIELD_NUMBER: _ClassVar[int]
    ASK_FIELD_NUMBER: _ClassVar[int]
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    status: Status
    intent: str
    slots: _containers.RepeatedCompositeFieldContainer[UnderstandResponse.Slot]
    text: str
    confidence: float
    timing_ms: Timing
    ask: Ask
    request_id: str
    def __init__(self, status: _Optional[_Union[Status, str]] = ..., intent: _Optional[str] = ..., slots: _Optional[_Iterable[_Union[UnderstandResponse.Slot, _Mapping]]] = ..., text: _Optional[str] = ..., confidence: _Optional[float] = ..., timing_ms: _Optional[_Union[Timing, _Mapping]] = ..., ask: _Optional[_Union[Ask, _Mapping]] = ..., request_id: _Optional[str] = ...) -> None: ...

class SpellOptions(_message.Message):
    __slots__ = ("keypad", "lookup", "add", "id", "fields")
    KEYPAD_FIELD_NUMBER: _ClassVar[int]
    LOOKUP_FIELD_NUMBER: _ClassVar[int]
    ADD_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    keypad: str
    lookup: bool
    add: bool
    id: str
    fields: _containers.RepeatedCompositeFieldContainer[Field]
    def __init__(self, keypad: _Optional[str] = ..., lookup: bool = ..., add: bool = ..., id: _Optional[str] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...

class SpellRequest(_message.Message):
    __slots__ = ("catalogue", "recording", "said", "options", "settings")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    SAID_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    recording: Recording
    said: Recording
    options: Options
    settings: SpellOptions
    def __init__(self, catalogue: _Optional[str] = ..., recording: _Optional[_Union[Recording, _Mapping]] = ..., said: _Optional[_Union[Recording, _Mapping]] = ..., options: _Optional[_Union[Options, _Mapping]] = ..., settings: _Optional[_Union[SpellOptions, _Mapping]] = ...) -> None: ...

class SpellResponse(_message.Message):
    __slots__ = ("result", "spelling", "pronunciation", "added")
    RESULT_FIELD_NUMBER: _ClassVar[int]
    SPELLING_FIELD_NUMBER: _ClassVar[int]
    PRONUNCIATION_FIELD_NUMBER: _ClassVar[int]
    ADDED_FIELD_NUMBER: _ClassVar[int]
    result: Result
    spelling: str
    pronunciation: str
    added: str
    def __init__(self, result: _Optional[_Union[Result, _Mapping]] = ..., spelling: _Optional[str] = ..., pronunciation: _Optional[str] = ..., added: _Optional[str] = ...) -> None: ...

class EnrolmentOptions(_message.Message):
    __slots__ = ("method", "ask_up_to", "where", "weight", "fields")
    METHOD_FIELD_NUMBER: _ClassVar[int]
    ASK_UP_TO_FIELD_NUMBER: _ClassVar[int]
    WHERE_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    method: EnrolmentMethod
    ask_up_to: int
    where: _containers.RepeatedCompositeFieldContainer[Filter]
    weight: float
    fields: _containers.RepeatedCompositeFieldContainer[Field]
    def __init__(self, method: _Optional[_Union[EnrolmentMethod, str]] = ..., ask_up_to: _Optional[int] = ..., where: _Optional[_Iterable[_Union[Filter, _Mapping]]] = ..., weight: _Optional[float] = ..., fields: _Optional[_Iterable[_Union[Field, _Mapping]]] = ...) -> None: ...

class EnrollRequest(_message.Message):
    __slots__ = ("catalogue", "takes", "id", "text", "options")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    TAKES_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    takes: _containers.RepeatedCompositeFieldContainer[Recording]
    id: str
    text: str
    options: EnrolmentOptions
    def __init__(self, catalogue: _Optional[str] = ..., takes: _Optional[_Iterable[_Union[Recording, _Mapping]]] = ..., id: _Optional[str] = ..., text: _Optional[str] = ..., options: _Optional[_Union[EnrolmentOptions, _Mapping]] = ...) -> None: ...

class EnrollResponse(_message.Message):
    __slots__ = ("status", "id", "text", "created", "agreed", "takes", "pronunciations", "confused_with", "warnings")
    class Take(_message.Message):
        __slots__ = ("phones", "used")
        PHONES_FIELD_NUMBER: _ClassVar[int]
        USED_FIELD_NUMBER: _ClassVar[int]
        phones: str
        used: bool
        def __init__(self, phones: _Optional[str] = ..., used: bool = ...) -> None: ...
    class Rival(_message.Message):
        __slots__ = ("id", "text", "phones")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        PHONES_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        phones: str
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., phones: _Optional[str] = ...) -> None: ...
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    CREATED_FIELD_NUMBER: _ClassVar[int]
    AGREED_FIELD_NUMBER: _ClassVar[int]
    TAKES_FIELD_NUMBER: _ClassVar[int]
    PRONUNCIATIONS_FIELD_NUMBER: _ClassVar[int]
    CONFUSED_WITH_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    status: EnrolmentStatus
    id: str
    text: str
    created: bool
    agreed: bool
    takes: _containers.RepeatedCompositeFieldContainer[EnrollResponse.Take]
    pronunciations: _containers.RepeatedCompositeFieldContainer[Pronunciation]
    confused_with: _containers.RepeatedCompositeFieldContainer[EnrollResponse.Rival]
    warnings: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, status: _Optional[_Union[EnrolmentStatus, str]] = ..., id: _Optional[str] = ..., text: _Optional[str] = ..., created: bool = ..., agreed: bool = ..., takes: _Optional[_Iterable[_Union[EnrollResponse.Take, _Mapping]]] = ..., pronunciations: _Optional[_Iterable[_Union[Pronunciation, _Mapping]]] = ..., confused_with: _Optional[_Iterable[_Union[EnrollResponse.Rival, _Mapping]]] = ..., warnings: _Optional[_Iterable[str]] = ...) -> None: ...

class AuditRequest(_message.Message):
    __slots__ = ("catalogue", "limit")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    LIMIT_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    limit: int
    def __init__(self, catalogue: _Optional[str] = ..., limit: _Optional[int] = ...) -> None: ...

class AuditResponse(_message.Message):
    __slots__ = ("entries", "listed", "left_out", "pairs", "guesses", "words")
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    LISTED_FIELD_NUMBER: _ClassVar[int]
    LEFT_OUT_FIELD_NUMBER: _ClassVar[int]
    PAIRS_FIELD_NUMBER: _ClassVar[int]
    GUESSES_FIELD_NUMBER: _ClassVar[int]
    WORDS_FIELD_NUMBER: _ClassVar[int]
    entries: int
    listed: int
    left_out: int
    pairs: _containers.RepeatedCompositeFieldContainer[Finding]
    guesses: _containers.RepeatedCompositeFieldContainer[Finding]
    words: _containers.RepeatedCompositeFieldContainer[Finding]
    def __init__(self, entries: _Optional[int] = ..., listed: _Optional[int] = ..., left_out: _Optional[int] = ..., pairs: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ..., guesses: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ..., words: _Optional[_Iterable[_Union[Finding, _Mapping]]] = ...) -> None: ...

class Finding(_message.Message):
    __slots__ = ("kind", "entries", "severity", "fields", "advice")
    class AuditedEntry(_message.Message):
        __slots__ = ("id", "text", "phones")
        ID_FIELD_NUMBER: _ClassVar[int]
        TEXT_FIELD_NUMBER: _ClassVar[int]
        PHONES_FIELD_NUMBER: _ClassVar[int]
        id: str
        text: str
        phones: str
        def __init__(self, id: _Optional[str] = ..., text: _Optional[str] = ..., phones: _Optional[str] = ...) -> None: ...
    KIND_FIELD_NUMBER: _ClassVar[int]
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    SEVERITY_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    ADVICE_FIELD_NUMBER: _ClassVar[int]
    kind: FindingKind
    entries: _containers.RepeatedCompositeFieldContainer[Finding.AuditedEntry]
    severity: float
    fields: _containers.RepeatedScalarFieldContainer[str]
    advice: str
    def __init__(self, kind: _Optional[_Union[FindingKind, str]] = ..., entries: _Optional[_Iterable[_Union[Finding.AuditedEntry, _Mapping]]] = ..., severity: _Optional[float] = ..., fields: _Optional[_Iterable[str]] = ..., advice: _Optional[str] = ...) -> None: ...

class Lesson(_message.Message):
    __slots__ = ("lesson", "id", "text", "status", "calls", "phones", "updated", "reason")
    LESSON_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    CALLS_FIELD_NUMBER: _ClassVar[int]
    PHONES_FIELD_NUMBER: _ClassVar[int]
    UPDATED_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    lesson: str
    id: str
    text: str
    status: LessonStatus
    calls: int
    phones: str
    updated: str
    reason: str
    def __init__(self, lesson: _Optional[str] = ..., id: _Optional[str] = ..., text: _Optional[str] = ..., status: _Optional[_Union[LessonStatus, str]] = ..., calls: _Optional[int] = ..., phones: _Optional[str] = ..., updated: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class ConfirmRequest(_message.Message):
    __slots__ = ("catalogue", "state", "id")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    STATE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    state: str
    id: str
    def __init__(self, catalogue: _Optional[str] = ..., state: _Optional[str] = ..., id: _Optional[str] = ...) -> None: ...

class ConfirmResponse(_message.Message):
    __slots__ = ("status", "id", "text", "message", "lesson")
    STATUS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    LESSON_FIELD_NUMBER: _ClassVar[int]
    status: LessonStatus
    id: str
    text: str
    message: str
    lesson: Lesson
    def __init__(self, status: _Optional[_Union[LessonStatus, str]] = ..., id: _Optional[str] = ..., text: _Optional[str] = ..., message: _Optional[str] = ..., lesson: _Optional[_Union[Lesson, _Mapping]] = ...) -> None: ...

class ListLessonsRequest(_message.Message):
    __slots__ = ("catalogue", "id")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    id: str
    def __init__(self, catalogue: _Optional[str] = ..., id: _Optional[str] = ...) -> None: ...

class ListLessonsResponse(_message.Message):
    __slots__ = ("lessons",)
    LESSONS_FIELD_NUMBER: _ClassVar[int]
    lessons: _containers.RepeatedCompositeFieldContainer[Lesson]
    def __init__(self, lessons: _Optional[_Iterable[_Union[Lesson, _Mapping]]] = ...) -> None: ...

class UndoLessonRequest(_message.Message):
    __slots__ = ("catalogue", "lesson")
    CATALOGUE_FIELD_NUMBER: _ClassVar[int]
    LESSON_FIELD_NUMBER: _ClassVar[int]
    catalogue: str
    lesson: str
    def __init__(self, catalogue: _Optional[str] = ..., lesson: _Optional[str] = ...) -> None: ...

class UndoLessonResponse(_message.Message):
    __slots__ = ("lesson",)
    LESSON_FIELD_NUMBER: _ClassVar[int]
    lesson: Lesson
    def __init__(self, lesson: _Optional[_Union[Lesson, _Mapping]] = ...) -> None: ...
