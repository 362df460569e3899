"""Continuous-time Markov chains over ordered states, of which 0 is the best."""
