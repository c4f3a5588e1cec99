"""Errors whose message is meant for the user as it stands."""


class BraconError(Exception):
    """The input was sound but the work could not be done."""

    exit_code = 1


class InputError(BraconError, ValueError):
    """Bad input. The message names the place, the cause and the cure."""

    exit_code = 2
