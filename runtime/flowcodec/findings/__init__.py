"""What is found wrong or odd. Each finding has a code from one table, and its facts as data."""
