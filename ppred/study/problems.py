"""Going on past bad input, so that the user hears of every problem at once."""

from types import TracebackType

from ppred.errors import InputError, raise_all


class Problems(list[str]):
    """As a context, keeps the message of an `InputError` and carries on after the block."""

    def __enter__(self) -> None:
        pass

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> bool:
        if isinstance(error, InputError):
            self.extend(error.problems)
        return isinstance(error, InputError)

    def stop(self) -> None:
        """Raise them all, if there is any."""
        raise_all(self)
