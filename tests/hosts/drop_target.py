"""A GTK window that invites drops, prints the path of each file, and answers as it is told to.

It runs on the system's Python, which has the GTK bindings.
"""

import sys

import gi

gi.require_version("Gdk", "3.0")
gi.require_version("Gtk", "3.0")
from gi.repository import Gdk, GLib, Gtk  # noqa: E402


def fetch(window: Gtk.Window, context: Gdk.DragContext, _x: int, _y: int, time: int) -> bool:
    window.drag_get_data(context, Gdk.Atom.intern("text/uri-list", False), time)
    return True


def receive(
    _window: object,
    context: Gdk.DragContext,
    _x: int,
    _y: int,
    data: Gtk.SelectionData,
    _info: int,
    time: int,
    answer: str,
) -> None:
    for uri in data.get_uris():
        print(GLib.filename_from_uri(uri)[0], flush=True)
    if answer != "Ignore":
        Gtk.drag_finish(context, answer == "Take", False, time)


def main(x: int, y: int, answer: str) -> None:
    window = Gtk.Window()
    window.drag_dest_set(Gtk.DestDefaults.MOTION, [], Gdk.DragAction.COPY)
    window.drag_dest_add_uri_targets()
    window.connect("drag-drop", fetch)
    window.connect("drag-data-received", receive, answer)
    window.connect("map-event", lambda *_: print("ready", flush=True))
    window.move(x, y)
    window.show_all()
    Gtk.main()


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
