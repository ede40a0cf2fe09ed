# Sentences for the music that `phonodex home-assistant` puts in a catalogue. Give it beside Home Assistant's own.
language: en
intents:
  PlayMusic:
    data:
      - sentences:
          - "play [[some] music by|[the] (artist|album|song|track|playlist|station)] {music} [in [the] {area}]"
          - "play [[the] (album|song|track)] {work} by {artist} [in [the] {area}]"
lists:
  music: {catalogue: true, where: {type: [artist, album, track, playlist, radio]}}
  work: {catalogue: true, where: {type: [album, track], artist: "{artist}"}}
  artist: {catalogue: true, where: {type: artist}}
