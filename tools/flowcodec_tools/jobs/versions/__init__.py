"""Around `flowcodec_gen.diff`: specs as a commit has them, and the changes in each form."""
