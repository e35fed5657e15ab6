"""Internal. Which lines should a country build, and in which year?"""
