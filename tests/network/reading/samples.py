"""One triangle in every text format: 1 → 2 → 3 of lengths 4 and 1.5, and 1 → 3 of length 9."""

import json

TRIANGLE = [("1", "2", 4.0), ("2", "3", 1.5), ("1", "3", 9.0)]

SAMPLES = {
    "a.gr": "c a triangle\np sp 3 3\nn 1\na 1 2 4\na 2 3 1.5\na 1 3 9\n",
    "a.tntp": """<NUMBER OF ZONES> 1
<NUMBER OF NODES> 3
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\t;
\t1\t2\t900\t70\t4\t;
\t2\t3\t900\t80\t1.5\t;
\t1\t3\t900\t90\t9\t;
""",
    "a.csv": 'from,to,name,length\n1,2,"High St, north",4\n2,3,Mühlweg,1.5\n1,3,,9\n',
    "a.edgelist": "# a triangle\n1 2 4\n2 3 1.5\n1 3 9\n",
    "a.edges": "1 2 {'weight': 4}\n2 3 {'weight': 1.5}\n1 3 {'weight': 9}\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,length\nx,1,2,true,4\ny,2,3,false,1.5\nz,1,3,,9\n",
    "a.graphml": """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="length" attr.type="string"><default>9</default></key>
<key id="d1" for="node" attr.name="label" attr.type="string"/>
<graph edgedefault="directed">
<node id="1"><data key="d1">Köln</data></node><node id="2"/><node id="3"/>
<edge id="0" source="1" target="2"><data key="d0">4</data></edge>
<edge id="0" source="2" target="3"><data key="d0">1.5</data></edge>
<edge id="0" source="1" target="3"/>
</graph>
</graphml>
""",
    "a.gml": """graph [
  directed 1
  node [ id 1 label "Köln" graphics [ x 0 y 1 ] ]
  node [ id 2 label "x" ]
  node [ id 3 label "x" ]
  edge [ source 1 target 2 weight 4 ]
  edge [ source 2 target 3 weight 1.5 ]
  edge [ source 1 target 3 weight 9 ]
]
""",
    "a.net": '*Vertices 3\n1 "Köln Hbf" 0.1 0.2\n2 b 0.3 0.4\n3 c\n*Arcs\n1 2 4\n2 3 1.5\n*Edges\n1 3 9\n',
    "a.json": json.dumps(
        {
            "directed": True,
            "nodes": [{"id": 1, "name": "Köln"}, {"id": 2}, {"id": 3}],
            "edges": [{"source": int(a), "target": int(b), "weight": length} for a, b, length in TRIANGLE],
        },
        indent=1,
        ensure_ascii=False,
    ),
    "a.sndlib": """?SNDlib native format; type: network; version: 1.0
NODES (
  1 ( 6.96 50.94 )  # Köln
  2 ( 6.48 50.80 )
  3 ( 6.08 50.78 )
)
LINKS (
  L1 ( 1 2 ) 0.00 0.00 4.00 0.00 ( 40.00 3290.00 )
  L2 ( 2 3 ) 0.00 0.00 1.50 0.00 ( )
  L3 ( 1 3 ) 0.00 0.00 9.00 0.00 ( )
)
DEMANDS (
  D1 ( 3 1 ) 1 10.00 UNLIMITED
)
ADMISSIBLE_PATHS (
  D1 (
    P0 ( L3 )
  )
)
""",
    "matsim.xml": """<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE network SYSTEM "network_v2.dtd">
<network>
<attributes><attribute name="coordinateReferenceSystem">EPSG:25832</attribute></attributes>
<nodes><node id="1" x="356000" y="5645000"/><node id="2" x="322000" y="5630000"/>
<node id="3" x="294000" y="0"/></nodes>
<links capperiod="01:00:00">
<link id="a" from="1" to="2" length="4" freespeed="2" oneway="1" modes="car,bike"/>
<link id="b" from="2" to="3" length="1.5" freespeed="2" oneway="1" modes="bike"/>
<link id="c" from="1" to="3" length="9" freespeed="3" oneway="1" modes="car"/>
</links>
</network>
""",
    "a.geojson": json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {
                    "type": "Feature",
                    "properties": {"length": length, "oneway": "yes"},
                    "geometry": {
                        "type": "LineString",
                        "coordinates": [[int(end), 50 + int(end) % 2] for end in (a, b)],
                    },
                }
                for a, b, length in TRIANGLE
            ],
        },
        indent=1,
    ),
}
