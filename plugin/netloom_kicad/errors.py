"""The ways in which an action can end early."""


class PluginError(Exception):
    """An action could not be done. The board and the user's files are unchanged."""


class NotReadyError(PluginError):
    """The user can remove the cause, and the step can then be tried again."""


class CancelledError(Exception):
    """The user gave the action up, and needs no message."""
