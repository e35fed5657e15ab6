"""Which stations and lines win the most trips for a budget?"""
