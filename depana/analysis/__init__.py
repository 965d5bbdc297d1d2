"""From facts to answers: direction vectors, dependences, run-time conditions and verdicts."""
