import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QLocale, Qt
from PySide6.QtGui import QGuiApplication

from support.window import User


@pytest.fixture
def open_window(qtbot, trial_methods, monkeypatch):
    """Opens windows, and fails the test if one of them leaves a thread behind."""
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("en_GB"))
    threads, users = threading.active_count(), []

    def opened(path=None):
        users.append(User(qtbot, path))
        return users[-1]

    yield opened
    for each in users:
        each.leave()
    QGuiApplication.clipboard().clear()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    assert threading.active_count() == threads


@pytest.fixture
def user(open_window):
    return open_window()
