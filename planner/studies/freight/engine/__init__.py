"""What both studies solve: flows on a network, carried by vehicles that must circulate."""
