"""The methods that keep a catalogue right: auditing it, and learning from its callers."""

from phonodex.features.audit import auditing
from phonodex.features.feedback import confirming, lessons
from phonodex.server import phonodex_pb2 as pb
from phonodex.server.calls import Call
from phonodex.server.messages import upkeep
from phonodex.server.messages.wire import value_of
from phonodex.server.methods.service import Service


async def audit(service: Service, call: Call, request: pb.AuditRequest) -> pb.AuditResponse:
    def work() -> pb.AuditResponse:
        catalogue = service.catalogue(call, request.catalogue)
        return upkeep.pack_audit(auditing.audit(catalogue, value_of(request, "limit"), call.check_cancelled))

    return await service.keep_up(call, work)


async def confirm(service: Service, call: Call, request: pb.ConfirmRequest) -> pb.ConfirmResponse:
    def work() -> pb.ConfirmResponse:
        catalogue = service.catalogue(call, request.catalogue)
        confirmation = confirming.confirm(catalogue, request.state, request.id, call.check_cancelled)
        call.facts["status"] = confirmation.status
        call.private["text"] = confirmation.text
        return upkeep.pack_confirmation(confirmation)

    return await service.search_and_write(call, work)


async def list_lessons(service: Service, call: Call, request: pb.ListLessonsRequest) -> pb.ListLessonsResponse:
    def work() -> pb.ListLessonsResponse:
        found = lessons.lessons(
            service.catalogue(call, request.catalogue), value_of(request, "id"), call.check_cancelled
        )
        return pb.ListLessonsResponse(lessons=map(upkeep.pack_lesson, found))

    return await service.chores.run(work)


async def undo_lesson(service: Service, call: Call, request: pb.UndoLessonRequest) -> pb.UndoLessonResponse:
    def work() -> pb.UndoLessonResponse:
        undone = lessons.undo(service.catalogue(call, request.catalogue), request.lesson, call.check_cancelled)
        return pb.UndoLessonResponse(lesson=upkeep.pack_lesson(undone))

    return await service.search_and_write(call, work)
