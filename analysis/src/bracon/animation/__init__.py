"""Films of one replicate."""

from bracon.animation.film import animate

__all__ = ["animate"]
