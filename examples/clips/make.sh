#!/bin/sh
# Synthesises the sample clips with flite. They are committed, so that the demo and the tests need no synthesiser.
set -e
cd "$(dirname "$0")"
say() { flite -voice "$1" --setf duration_stretch=1.15 -t "$2" -o "$(echo "$2" | tr 'A-Z ' 'a-z-').wav"; }
say rms Leeds
say rms Amsterdam
say awb Philadelphia
say slt "San Francisco"
say rms umbrella
say slt "Maria Kowalski"
say rms "John Smith"
flite -voice rms -t "Can I get a large dark roast latte with some soy milk" -o order.wav
flite -voice slt -t "Fly to Amsterdam for two people" -o fly-to-amsterdam.wav
