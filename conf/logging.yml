# A run prints its own steps. For Kedro's account of every load and save, set its level to INFO.
version: 1
disable_existing_loggers: false

handlers:
  rich:
    class: kedro.logging.RichHandler
    rich_tracebacks: true
    markup: false
  warnings:
    class: logging.StreamHandler
    level: WARNING

loggers:
  kedro:
    level: WARNING
  # These two repeat an error that the run ends with anyway.
  kedro.pipeline.node:
    level: CRITICAL
  kedro.runner:
    level: ERROR
  # Dask sets its own level to INFO when it is imported, so the handler has to leave that out.
  distributed:
    handlers: [warnings]
    propagate: false

root:
  handlers: [rich]
