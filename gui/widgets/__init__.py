"""Widgets show state and emit signals. They hold no mathematics and change no project."""
