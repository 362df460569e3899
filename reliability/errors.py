"""Failures of the mathematics. Each is named, so that none can pass for a number."""


class ReliabilityError(Exception):
    """The base of every failure that this package raises."""


class InvalidInputError(ReliabilityError, ValueError):
    """An argument is outside what the mathematics allows."""


class ConvergenceError(ReliabilityError):
    """A search or a sampling run ended without a sound answer."""


class LimitStateError(ReliabilityError):
    """The limit state gave no usable value where one was needed."""


class BudgetError(ReliabilityError):
    """No choice of options keeps within the budgets. `shortfalls` is what to add to each so that one does."""

    def __init__(self, shortfalls: tuple[float, ...]) -> None:
        super().__init__(shortfalls)
        self.shortfalls = shortfalls

    def __str__(self) -> str:
        short = (f"budgets[{k}] is short by {amount:,.10g}" for k, amount in enumerate(self.shortfalls) if amount > 0)
        return f"The budgets cannot be met: {'; '.join(short)}."
