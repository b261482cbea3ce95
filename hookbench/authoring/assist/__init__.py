"""Editor help: completion, documentation and definitions.

It works on text that is half typed, so it goes by the look of the lines near the cursor.
"""
