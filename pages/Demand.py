"""An earlier address, which links still use."""

from ui.shell.pages import forward_to

forward_to("Service", "riders")
