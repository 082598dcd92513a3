"""From syntax to the model. Each step goes on past a problem, so that all are found at once."""
