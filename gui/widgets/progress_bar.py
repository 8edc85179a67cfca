"""A thin bar that is only there while something runs."""

from PySide6.QtWidgets import QProgressBar


class ProgressBar(QProgressBar):
    def __init__(self, name: str = "Progress", width: int | None = 80) -> None:
        """With no `width`, it takes all there is."""
        super().__init__(maximum=1000, textVisible=False)
        self.setAccessibleName(name)
        self.setFixedHeight(6)
        if width:
            self.setFixedWidth(width)
        self.hide()

    def show_fraction(self, fraction: float | None) -> None:
        """None hides it."""
        self.setVisible(fraction is not None)
        self.setValue(round(self.maximum() * (fraction or 0)))
