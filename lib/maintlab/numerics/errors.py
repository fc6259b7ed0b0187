"""The two ways in which a call can be refused."""


class InputError(ValueError):
    """An argument is invalid. The message is one sentence that names it."""


class ConvergenceError(RuntimeError):
    """A solver could not reach its stated accuracy, and so gives no answer."""
