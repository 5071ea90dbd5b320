"""The B̂ matching table: the groups of both networks, and how they pair up."""
