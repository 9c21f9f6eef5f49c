"""A view on show, in either theme."""

import pytest
from PySide6.QtGui import QColor, QPalette


@pytest.fixture
def shown(qtbot):
    """Show a widget at the size that the window gives to results."""

    def show(widget, width=980):
        qtbot.addWidget(widget)
        widget.resize(width, 600)
        with qtbot.waitExposed(widget):
            widget.show()
        return widget

    return show


@pytest.fixture
def dark_palette():
    palette = QPalette(QColor("#303030"), QColor("#202020"))
    assert palette.base().color().lightness() < 128
    return palette
