#!/bin/sh
# Synthesises some callers of people.csv with flite and ffmpeg. They are committed, so that the manual needs neither.
set -e
cd "$(dirname "$0")"
say() { flite -voice rms -t "$2" -o said.wav && ffmpeg -v error -y -i said.wav -b:a 32k "$1.opus" && rm said.wav; }
say maria "Can I speak to Maria Kowalski, please"
say smith "Mister Smith"
say payroll "the one in payroll"
say peter-smith "Peter Smith"
