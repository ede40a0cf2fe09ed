"""Guess the phones of a word that is not in the dictionary, for now a letter at a time."""

from phonodex.lexicon.phones import parse_phones

_SOUNDS = "AA,B,K,D,EH,F,G,HH,IY,JH,K,L,M,N,OW,P,K,R,S,T,UW,V,W,K S,IY,Z"


def guess(word: str) -> list[tuple[bytes, float]]:
    sounds = _SOUNDS.split(",")
    return [(parse_phones(" ".join(sounds[ord(c) - 97] for c in word if c != "'")), 0.0)]
