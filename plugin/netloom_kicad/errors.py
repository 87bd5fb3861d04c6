"""The exception whose message is shown to the user."""


class RoutingError(Exception):
    """Routing could not be done. The board is unchanged."""
