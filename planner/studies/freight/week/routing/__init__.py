"""The route finder: ways for one more shipment on a planned week."""
