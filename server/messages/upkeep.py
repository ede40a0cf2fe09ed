"""Audits, confirmations and lessons as the contract's messages, and back."""

from typing import Any

from phonodex.features.audit.results import Audit, AuditedEntry, Finding
from phonodex.features.feedback.results import Confirmation, Lesson
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.messages.wire import number, plain, word

_LISTS = ("pairs", "guesses", "words")


def pack_audit(audit: Audit) -> pb.AuditResponse:
    lists = {name: [*map(_pack_finding, getattr(audit, name))] for name in _LISTS}
    parts: dict[str, Any] = vars(audit) | lists
    return pb.AuditResponse(**parts)


def _pack_finding(finding: Finding) -> dict[str, Any]:
    return vars(finding) | {"kind": number(pb.FindingKind, finding.kind), "entries": [*map(vars, finding.entries)]}


def unpack_audit(response: pb.AuditResponse) -> Audit:
    return plain(Audit, response, **{name: tuple(map(_unpack_finding, getattr(response, name))) for name in _LISTS})


def _unpack_finding(finding: pb.Finding) -> Finding:
    entries = tuple(plain(AuditedEntry, one) for one in finding.entries)
    return plain(Finding, finding, kind=word(pb.FindingKind, finding.kind), entries=entries)


def pack_lesson(lesson: Lesson) -> pb.Lesson:
    parts: dict[str, Any] = vars(lesson) | {"status": number(pb.LessonStatus, lesson.status)}
    return pb.Lesson(**parts)


def unpack_lesson(lesson: pb.Lesson) -> Lesson:
    return plain(Lesson, lesson, status=word(pb.LessonStatus, lesson.status))


def pack_confirmation(confirmation: Confirmation) -> pb.ConfirmResponse:
    lesson = confirmation.lesson and pack_lesson(confirmation.lesson)
    parts: dict[str, Any] = vars(confirmation) | {
        "status": number(pb.LessonStatus, confirmation.status),
        "lesson": lesson,
    }
    return pb.ConfirmResponse(**parts)


def unpack_confirmation(response: pb.ConfirmResponse) -> Confirmation:
    lesson = unpack_lesson(response.lesson) if response.HasField("lesson") else None
    return plain(Confirmation, response, status=word(pb.LessonStatus, response.status), lesson=lesson)
