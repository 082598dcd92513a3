"""A format as people look it up. Pages and the terminal are both made from one view."""

from .pages import reference_pages

__all__ = ["reference_pages"]
