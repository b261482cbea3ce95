"""The regions of the screen. They draw what they are given; features decide what that is."""
