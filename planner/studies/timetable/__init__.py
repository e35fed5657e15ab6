"""How should routes be shifted so that passengers wait less when they change?"""
