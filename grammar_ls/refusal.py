"""The answer to a request that cannot be met."""


class Refusal(Exception):
    """The message names the cause, for the user to read."""
