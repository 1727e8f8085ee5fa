from dataclasses import fields, replace

import numpy as np

from kmva_tui.network import archive
from kmva_tui.network.shapes import Shapes
from tests.oracle import network_of

NETWORK = network_of(
    [(0, 1, 1.5), (1, 2, np.inf)],
    undirected=[1],
    zones=[0],
    node_labels=["Köln", "", "\udcff"],
    link_ids=["007", "NA"],
    arc_names=["a\nb", ""],
    columns={"toll/€": np.array([1.0, np.nan])},
    node_columns={"json": np.arange(3.0)},
    coordinates=np.arange(6.0).reshape(3, 2),
    projection="EPSG:3857",
    back_lengths=np.array([2.5, np.inf]),
    shapes=Shapes.of([np.ones((3, 2)), np.empty((0, 2))]),
    text_columns={"bridge": ["yes", ""]},
    node_aliases={"9": 1},
    zone_ids=["A", "", "2"],
)


def test_every_field_comes_back():
    restored = archive.unpack_network(archive.pack(NETWORK), NETWORK.name, NETWORK.reading)
    for field in fields(NETWORK):
        new, old = (getattr(each, field.name) for each in (restored, NETWORK))
        np.testing.assert_equal(*(map(vars, (new, old)) if field.name == "shapes" else (new, old)))
    assert archive.digest(restored) == archive.digest(NETWORK)


def test_the_digest_follows_the_content_and_not_the_name():
    assert archive.digest(replace(NETWORK, name="other")) == archive.digest(NETWORK)
    assert archive.digest(replace(NETWORK, lengths=np.array([1.6, np.inf]))) != archive.digest(NETWORK)
    assert archive.digest(replace(NETWORK, arc_names=["x", ""])) != archive.digest(NETWORK)
