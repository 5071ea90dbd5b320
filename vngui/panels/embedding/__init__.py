"""The embedding view: both networks as maps, and their scree plots."""
