"""Finding the inputs that a hook's author did not think of, by varying the cases."""

SECONDS = 20.0
"""How long one hook is probed for, at most, unless the user says otherwise."""
