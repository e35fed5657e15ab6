"""Internal. The bundled geography."""
