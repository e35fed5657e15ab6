"""Where should a new station and its road link go?"""
