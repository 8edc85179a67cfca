"""The one kind of error that is the user's to mend."""


class InputError(ValueError):
    """Data, a setting or a file cannot be used. The message names the place and the cause."""


class NoRowsError(InputError):
    """The filters leave nothing to work on. In a split, such a group is passed over."""


class MissingColumnError(InputError):
    """These data need a column that is otherwise optional. Whoever runs the method says more."""

    def __init__(self, message: str, sheet: str, column: str) -> None:
        super().__init__(message)
        self.sheet, self.column = sheet, column
