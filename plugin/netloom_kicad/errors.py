"""The one kind of failure that is shown to the user as it is."""


class RoutingError(Exception):
    """Routing could not be done. The board is as it was."""
