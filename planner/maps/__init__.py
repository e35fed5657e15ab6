"""Internal. Draws a study's layers on screen, with Leaflet, and for print, with matplotlib."""
