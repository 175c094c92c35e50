"""Tests that use the product only from outside, so that no restructuring needs to touch them.

Nothing here imports `grammar_ls`, or a helper that does. They test this checkout, or the source
tree that GRAMMAR_LS_SOURCE names, such as an unpacked release.
"""
