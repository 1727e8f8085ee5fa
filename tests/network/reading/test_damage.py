"""Whatever happens to a file, reading it gives a sound result or one clear error."""

import random
import re
from contextlib import contextmanager

import numpy as np
import pytest

from kmva_tui.errors import InputError
from kmva_tui.network.reading.trips.tables import read_demand
from tests.network.reading.samples import SAMPLES
from tests.network.reading.test_trips import TNTP

ROUNDS = 200
JUNK = [
    *(bytes([byte]) for byte in b"\n\r\t \"',;:[]{}<>&#%*~-.0\x00\x1b\xff"),
    *(
        b"",
        b"nan",
        b"inf",
        b"1e999",
        b"1e308",
        b"-1",
        b"9" * 30,
        b"null",
        b"[]",
        b"{}",
        b"1,234",
        "²٣".encode(),
    ),
]
TRIP_TABLES = [TNTP, "origin,destination,trips\n1,3,2\n2,3,2.5\n", ",1,2,3\n1,9,0,5\n2,,,2.5\n"]
COMPANIONS = [
    ("a.gr", "a.gr", "a.co", "v 1 -73500000 40000000\nv 2 -73500000 41000000\n"),
    ("a_net.tntp", "a.tntp", "a_node.tntp", "Node X Y ;\n1 11.5 48.1 ;\n2 11.6 48.2 ;\n"),
    ("link.csv", "link.csv", "node.csv", "node_id,name,x_coord,y_coord\n1,A,5,6\n2,B,7,8\n3,C,9,9\n"),
    ("link.csv", "link.csv", "config.csv", "dataset_name,crs\nTown,4326\n"),
]
pytestmark = pytest.mark.filterwarnings("error")


def damaged(text, rng):
    pieces = re.findall(rb"[\w.]+|.", text.encode(), re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at, span = rng.randrange(len(pieces) + 1), rng.choice([0, 1, 1, 1, 2, 8, 1000])
        start = rng.randrange(len(pieces) + 1)
        pieces[at : at + span] = rng.choice(
            [[rng.choice(JUNK)], [], pieces[start : start + rng.randint(1, 12)]]
        )
    return b"".join(pieces)


@contextmanager
def result_or_clear_error(name, data):
    try:
        yield
    except InputError as error:
        message = str(error)
    except Exception as error:
        error.add_note(f"Reading {data!r}")
        raise
    else:
        return
    assert message.startswith(name)
    assert not re.search("[\x00-\x1f]", message)


def assert_sound(network):
    assert network.arc_count == len(network.heads) == len(network.lengths) == len(network.undirected) > 0
    assert (network.lengths >= 0).all()
    assert np.isin([network.tails, network.heads], range(network.node_count)).all()
    assert len(set(network.node_ids)) == network.node_count
    for values in (
        network.link_ids,
        network.arc_names,
        network.shapes,
        *network.columns.values(),
        *network.text_columns.values(),
    ):
        assert values is None or len(values) == network.arc_count
    for values in (network.node_labels, network.coordinates, network.zones, *network.node_columns.values()):
        assert values is None or len(values) == network.node_count


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_network(folder, name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        data = damaged(SAMPLES[name], rng)
        options = {"skip_invalid": rng.random() < 0.5, "weight": rng.choice([None, None, None, "geodesic"])}
        with result_or_clear_error(name, data):
            assert_sound(folder.read(name, data, **options))


@pytest.mark.parametrize(("name", "sample", "companion", "text"), COMPANIONS)
def test_a_damaged_file_beside_the_network_never_costs_the_network(folder, name, sample, companion, text):
    rng = random.Random(companion)
    for _ in range(ROUNDS // 2):
        folder.write(companion, damaged(text, rng))
        assert_sound(folder.read(name, SAMPLES[sample]))


@pytest.mark.parametrize("text", TRIP_TABLES)
def test_a_damaged_trip_table(folder, text):
    rng, network = random.Random(text), folder.read("a.gr", SAMPLES["a.gr"])
    for _ in range(ROUNDS):
        data = damaged(text, rng)
        with result_or_clear_error("od.txt", data):
            demand = read_demand(folder.write("od.txt", data), network)
            assert (
                (demand.trips > 0) & np.isfinite(demand.trips) & (demand.origins != demand.destinations)
            ).all()
