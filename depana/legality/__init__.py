"""Whether a loop transformation keeps what a program computes."""

from depana.legality.answers import Answer
from depana.legality.builder import NestBuilder, pair_dependences
from depana.legality.questions import Legality

__all__ = ["Answer", "Legality", "NestBuilder", "pair_dependences"]
