"""Files as bytes and text, from a disk, an upload or a zip, within limits."""
