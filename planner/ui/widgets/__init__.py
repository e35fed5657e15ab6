"""Small pieces that know nothing of any page."""
