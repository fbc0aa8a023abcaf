"""The two ways in which cellspan declines to give a figure."""


class InputError(ValueError):
    """A study, a file or an argument is wrong. The message names the cause and the cure."""


class NoAnswerError(Exception):
    """The input is sound but the question has no answer, as with an infeasible fleet."""
