"""Modal message boxes and file dialogs."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

CANCEL = "Cancel"


def ask(parent: QWidget, text: str, detail: str, *answers: str) -> str:
    """The first answer is the default, and the last is what Escape gives."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Crabwise", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    # The informative text guesses at markup whatever the format is.
    box.setText(f"{text}\n\n{detail}".strip())
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next(
        (a for a, button in zip(answers, buttons, strict=True) if button is clicked), answers[-1]
    )


def show_warning(parent: QWidget, text: str, detail: str = "") -> None:
    ask(parent, text, detail, "OK")


def show_about(parent: QWidget, title: str, text: str) -> None:
    """An About box with the program's icon. It may read markup, so pass it no user's text."""
    QMessageBox.about(parent, title, text)


def ask_text(parent: QWidget, title: str, prompt: str, text: str = "") -> str | None:
    box = QInputDialog(parent)
    box.setWindowTitle(title)
    box.setLabelText(prompt)
    box.setTextValue(text)
    box.resize(420, 0)
    typed = box.textValue().strip() if box.exec() else None
    box.deleteLater()
    return typed


def ask_open_path(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{kinds};;All files (*)")
    return Path(name) if name else None


def ask_open_paths(parent: QWidget, title: str, folder: Path, kinds: str) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), f"{kinds};;All files (*)")
    return list(map(Path, names))


def ask_folder(parent: QWidget, title: str, start: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(start))
    return Path(name) if name else None


def ask_save_path(
    parent: QWidget, title: str, suggestion: Path, kinds: dict[str, str]
) -> Path | None:
    """`kinds` maps suffixes to what they are called. The path always ends in one of them."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    first = next((text for text, suffix in filters.items() if suffix == suggestion.suffix), "")
    name, chosen = QFileDialog.getSaveFileName(
        parent, title, str(suggestion), ";;".join(filters), first
    )
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() in kinds:
        return path
    path = path.with_name(path.name + filters.get(chosen, next(iter(kinds))))
    # The dialog only asked about the name as it was typed.
    if (
        path.exists()
        and ask(parent, f"{path.name} already exists.", "", "Replace it", "Choose another name")
        != "Replace it"
    ):
        return ask_save_path(parent, title, path, kinds)
    return path
