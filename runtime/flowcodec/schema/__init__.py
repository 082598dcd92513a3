"""What a format is. It is data only, and the generator's model of a spec is made of the same."""
