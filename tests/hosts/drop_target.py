"""A GTK window that takes dropped files, and prints the path of each.

It runs on the system's Python, which has the GTK bindings.
"""

import sys

import gi

gi.require_version("Gdk", "3.0")
gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def receive(
    _window: object, _context: object, _x: int, _y: int, data: Gtk.SelectionData, *_rest: object
) -> None:
    for uri in data.get_uris():
        print(GLib.filename_from_uri(uri)[0], flush=True)


def main(x: int, y: int) -> None:
    window = Gtk.Window()
    window.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
    window.drag_dest_add_uri_targets()
    window.connect("drag-data-received", receive)
    window.connect("map-event", lambda *_: print("ready", flush=True))
    window.move(x, y)
    window.show_all()
    Gtk.main()


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]))
