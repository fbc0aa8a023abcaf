"""Which of Snakemake's lines reach its log, and which of those the terminal."""

import io
import logging
from functools import partial
from typing import Any

from snakemake.logging import logger

from cellspan.run.terminal import terminal

CHATTER = (
    "Select jobs to execute",
    "Execute ",
    "Finished jobid",
    "Using shell",
    "Assuming unrestricted shared filesystem",
    "Warning: the following output files of rule detail",
    "Warning: the following output files of rule figure",
)
CONSOLE_HANDLER = "DefaultStreamHandler"


def is_listing(workflow: Any) -> bool:
    """Whether Snakemake only describes the workflow, as with --summary, --dag or --lint."""
    return workflow.execution_settings is None


def silence_chatter(workflow: Any) -> None:
    """Each job says when it ends. Snakemake describes it only in a dry run or with --verbose."""

    def is_news(record: logging.LogRecord) -> bool:
        event = getattr(record, "event", None)
        if event == "progress":
            terminal().set_done(vars(record)["done"])
        if event == "job_info":
            return workflow.dryrun or workflow.output_settings.verbose
        return not str(record.msg).startswith(CHATTER)

    logger.addFilter(is_news)


def keep_from_terminal(workflow: Any) -> None:
    """The terminal gets errors, and other lines only where they are asked for."""
    for handler in logger.handlers:
        if handler.name == CONSOLE_HANDLER:
            handler.addFilter(partial(_is_for_console, workflow, handler))


def log_any_script() -> None:
    """Snakemake writes its log in Windows' code page, and prints a traceback for other letters."""
    for handler in logger.handlers:
        stream = getattr(handler, "stream", None)
        if isinstance(handler, logging.FileHandler) and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def _is_for_console(workflow: Any, console: logging.Handler, record: logging.LogRecord) -> bool:
    if getattr(record, "is_said", False):
        return False
    if terminal().shows_log or is_listing(workflow) or workflow.dryrun:
        return True
    if record.levelno >= logging.ERROR and not terminal().has_told_of_failure:
        terminal().say(console.format(record))
    return False
