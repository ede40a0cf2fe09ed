#!/bin/sh
# Synthesises a caller's answers with flite and ffmpeg. They are committed, so that the demo and the test need neither.
set -e
cd "$(dirname "$0")"
say() { flite -voice rms -t "$2" -o said.wav && ffmpeg -v error -y -i said.wav -b:a 32k "$1.opus" && rm said.wav; }
say opening "I'd like the number for Kowalski, please"
say text "Maria Kowalski"
say city Leeds
say district Ashfield
