#!/bin/sh
# Makes the prompts of extensions.conf with flite: prompts.sh /usr/share/asterisk/sounds
set -e
folder="${1:?give the folder of the sounds of Asterisk}/phonodex"
mkdir -p "$folder"
say() { flite -voice kal -t "$2" -o "$folder/$1.wav"; }  # this voice is 8 kHz, as Asterisk wants
say who "Who would you like to speak to?"
say which "Several people fit. Please say the full name."
say which-department "Several people fit. In which department?"
say which-city "Several people fit. In which city?"
say sorry "Sorry, I did not find that name."
