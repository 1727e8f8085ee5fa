"""Records a history of today's format, with what it shows: `python -m tests.compatibility.record_history`.

If the schema is the same but what is stored in it has grown, give a word to tell the file apart.
"""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from kmva_tui.history.database import REVISION
from kmva_tui.history.store import Store

HERE = Path(__file__).parent.absolute()
FILES = {
    "town_edges.csv": "from,to,length,name,toll\n"
    "A,Bö,1,High St,2\nBö,C,1.5,,1\nA,C,5,Ring,4\nA,D,3,,1\nD,C,4,,1\n",
    "town_nodes.csv": "id,name,lon,lat\nA,Aa,6,50\nBö,,6.1,50.1\nC,,6.2,50\nD,,6.1,49.9\n",
    "trips.csv": "origin,destination,trips\nA,C,10\nD,Bö,2.5\n",
    "zones_net.tntp": "<FIRST THRU NODE> 3\n<END OF METADATA>\n"
    "1 3 9 1 1 ;\n3 2 9 1 1 ;\n1 4 9 5 5 ;\n4 2 9 5 5 ;\n",
    "lines.geojson": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": line}}
                for line in ([[6, 50], [6.01, 50.001], [6.02, 50]], [[6, 50], [6.01, 49.99], [6.02, 50]])
            ],
        }
    ),
    "map.osm": '<osm version="0.6"><node id="1" lat="50" lon="6"/><node id="2" lat="50" lon="6.01"/>'
    '<node id="3" lat="50.001" lon="6"><tag k="place" v="village"/><tag k="name" v="Dorf"/></node>'
    '<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>',
    "link.csv": "link_id,from_node_id,to_node_id,directed,length_ab,length_ba\n"
    "1,1,3,false,1,2\n2,2,3,false,4,3\n",
    "node.csv": "node_id,zone_id,x_coord,y_coord\n1,7,0,0\n2,7,0,1\n3,8,1,0\n",
    "zones.csv": "o_zone_id,d_zone_id,volume\n7,8,5\n8,7,2\n",
    "plan.toml": 'networks = ["small2", "small9"]\nquestions = [{ k = 1, keep_connected = true }]\n'
    'algorithms = ["exhaustive", "memetic"]',
}
COMMANDS = [
    "run small2 -k 2",
    "run small1 -k 2 -a sga --seed 1 --set new_individuals=30",
    "run town_edges.csv --undirected --demand trips.csv --delay 2 --cost toll --budget 3 --protect 5",
    "run town_edges.csv --source Aa --target C --close nodes -k 1 --keep-connected",
    "run zones_net.tntp --source 1 --target 2 -k 1 --two-way",
    "experiment plan.toml",
    "run town -k 3 --defend 1",
    "run town -k 2 --demand town-people --nearest Hilltop,Foundry --max-detour 30 --protect bridge=yes",
    "run town_edges.csv --undirected --source A --target C -k 1 --group name",
    "run lines.geojson --source @50,6 --target @50,6.02 -k 1 --weight geodesic",
    "run link.csv --demand zones.csv -k 1 --max-detour 9",
    "run map.osm --source Dorf --target 2 -k 1",
]


def kmva(*words):
    return json.loads(subprocess.check_output([sys.executable, "-m", "kmva_tui", *map(str, words), "--json"]))


def record(history):
    os.environ["KMVA_DB"] = str(history)
    for name, text in FILES.items():
        Path(name).write_text(text)
    for command in COMMANDS:
        kmva(*command.split())
    Store(history).annotate(1, "first", "with a nöte")
    with closing(sqlite3.connect(history, isolation_level=None)) as connection:
        # Nothing about the machine that recorded it is kept.
        connection.execute(
            "UPDATE runs SET host = 'host', request = replace(request, ?, '')", [str(Path.cwd())]
        )
        connection.execute("UPDATE experiments SET host = 'host'")
        connection.execute("VACUUM")
    return {"runs": [kmva("show", run["run"]) for run in kmva("history")], "report": kmva("experiments", 1)}


if __name__ == "__main__":
    target = HERE / f"{'-'.join(['history', REVISION, *sys.argv[1:]])}.sqlite"
    if target.exists():
        sys.exit(f"{target.name} exists, and a released history is never recorded again.")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        target.with_suffix(".json").write_text(json.dumps(record(target)) + "\n")
