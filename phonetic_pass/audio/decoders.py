"""Two libraries decode files. Both are given a view, never a path, and both are imported on first use."""

import re
from collections.abc import Iterator
from typing import Any, NoReturn

from phonodex.errors import AudioError
from phonodex.native.cancellation import check_cancelled
from phonodex.phonetic_pass.audio.samples import Block, Samples, check_layout, check_length, to_float
from phonodex.phonetic_pass.audio.view import View

_BLOCK_FRAMES = 32768
_MAX_PACKETS_A_SECOND = 2000  # of every track together; Opus at its finest has 400

# Opening a file decodes a little of every track. This list keeps pictures, and FFmpeg's rarer decoders, out of it.
_CODECS = (
    "aac,alac,flac,mp2,mp2float,mp3,mp3float,opus,libopus,vorbis,libvorbis,speex,libspeex,amrnb,amrwb,"
    "libopencore_amrnb,libopencore_amrwb,ac3,eac3,gsm,gsm_ms,g722,g726,g726le,shorten,adpcm_ms,adpcm_ima_wav,"
    "adpcm_ima_qt,pcm_alaw,pcm_mulaw,pcm_u8,pcm_s8,pcm_s16le,pcm_s16be,pcm_s24le,pcm_s24be,pcm_s32le,pcm_s32be,"
    "pcm_f32le,pcm_f32be,pcm_f64le,pcm_f64be"
)


def decode_with_libsndfile(data: View, max_seconds: float, **layout: Any) -> Iterator[Block] | None:
    """Return the decoded blocks, or None if libsndfile does not know this variety of the format."""
    import soundfile

    data.seek(0)
    try:
        file = soundfile.SoundFile(data, **layout)
    except soundfile.SoundFileError:
        return None
    file.seekable = lambda: False  # or it seeks after each read, for which Opus is decoded again

    def blocks() -> Iterator[Block]:
        with file:
            check_layout(file.samplerate, file.channels)
            check_length(file.frames, file.samplerate, file.channels, max_seconds)
            try:
                while len(block := file.read(_BLOCK_FRAMES, dtype="float32", always_2d=True)):
                    yield Block(block, file.samplerate)
            except soundfile.SoundFileError as error:
                raise _damaged() from error

    if 0 < file.frames < 2**62:
        return blocks()
    file.close()  # it was written to a pipe, with no length
    return None


def decode_with_ffmpeg(data: View, demuxer: str, max_seconds: float) -> Iterator[Block]:
    """Decode the first audio track."""
    import av

    # The demuxer is named, not probed, so a playlist is never taken for one; and nothing it refers to can be opened.
    options = {"protocol_whitelist": "none", "codec_whitelist": _CODECS}
    data.seek(0)
    try:
        with av.open(
            data, "r", format=demuxer, container_options=options, metadata_errors="ignore", io_open=_refuse
        ) as container:
            first = None
            for frame in _frames(container, max_seconds):
                first = first or frame
                yield Block(_block(frame, first), first.sample_rate)
    except (av.FFmpegError, ValueError) as error:
        raise _damaged() from error


def _frames(container: Any, max_seconds: float) -> Iterator[Any]:
    import av

    if not container.streams.audio:
        raise AudioError("the file has no audio track. Give a recording with sound.")
    track = container.streams.audio[0]
    if track.codec_context is None or track.codec_context.name not in _CODECS.split(","):
        raise AudioError("the audio is in a codec that Phonodex does not read. Convert it to WAV or FLAC.")
    track.codec_context.thread_count = 1
    decoded, failure = False, None
    for count, packet in enumerate(container.demux(track)):
        check_cancelled()
        if count > _MAX_PACKETS_A_SECOND * (max_seconds + 1):
            raise _damaged()
        try:
            frames = packet.decode()
        except av.InvalidDataError as error:
            # Part of a frame at either end, or a trailing tag, loses no speech. A hole in the middle would.
            failure = error if decoded else None
            continue
        if failure and frames:
            raise failure
        decoded = decoded or bool(frames)
        yield from frames
    if not decoded:
        raise _damaged()


def _block(frame: Any, first: Any) -> Samples:
    channels = frame.layout.nb_channels
    if (frame.sample_rate, channels) != (first.sample_rate, first.layout.nb_channels):
        raise AudioError("the sample rate or the channels change part-way. Convert the recording to WAV or FLAC.")
    if frame.format.is_planar and channels >= 8 and _miscounts_planes():
        raise AudioError(f"this system's av cannot read {channels} channels. Convert the recording to WAV or FLAC.")
    array = frame.to_ndarray()
    return to_float(array.T if frame.format.is_planar else array.reshape(-1, channels))


def _miscounts_planes() -> bool:
    """Return whether av would read past the planes of a wide frame. Only macOS 13 on ARM gets one so old."""
    import av

    return tuple(map(int, re.findall(r"\d+", av.__version__)[:3])) < (18, 1, 1)


def _refuse(*_: object) -> NoReturn:
    raise AudioError("the file refers to another file for its audio. Give the recording itself.")


def _damaged() -> AudioError:
    return AudioError("the audio is truncated or damaged, and cannot be decoded. Copy or export it again.")
