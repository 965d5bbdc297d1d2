"""The scanner's short cuts give what its regular expression alone would."""

import random

from depana.frontends.fortran.parsing.tokens import _TOKEN, Tokens

PIECES = [*"abdeqz019_$.,:;%&()[]+-*/=<>'\"!A\té", " ", " ", ".eq.", ".true.", "1.e", "''"]


def test_tokens_and_their_texts_are_those_of_the_pattern():
    rng = random.Random(0)
    for _ in range(3000):
        text = "".join(rng.choices(PIECES, k=rng.randrange(12)))
        expected = list(_TOKEN.finditer(text))
        tokens = Tokens(text)
        for match in expected:
            assert tokens.take() == match[0]
            assert tokens.since(0) == text[expected[0].start() : match.end()]
            assert tokens.since(tokens.position) == ""
        assert tokens.token == ""
