"""From a flow file to JSON Lines and tables."""
