"""A faulty file as tables to correct. `rows` loses no line, and hides no fault from `build`."""
