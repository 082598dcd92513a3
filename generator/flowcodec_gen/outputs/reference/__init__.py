"""A format as people look it up. Pages and the terminal are both made from one view."""

from .pages import index_page, reference_pages

__all__ = ["index_page", "reference_pages"]
