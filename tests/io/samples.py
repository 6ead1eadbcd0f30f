"""Tiny invented instances in each published layout."""

PRODHON = "2\n1\n\n0 0\n\n3 4\n1 1\n\n10\n\n50\n\n6\n5\n\n30\n\n7\n\n0\n"
NGUYEN = "\n1\t2\n750\t100\n4000\t1000\n9 9\n0 0 50 30\n3 4 6\n1 1 5\n"
CORDEAU = (
    "2 3 2 2\n90 80\n90 80\n1 3 4 2 6 1 2 1 2\n2 1 1 2 5 1 2 1 2\n3 0 0 0 0 0 0\n4 9 9 0 0 0 0\n"
)
SOLOMON = """TINY

VEHICLE
NUMBER     CAPACITY
  4         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      3         4          6         10        20          2
    2      1         1          5         30        40          3
"""
SCHNEIDER = """{
  "name": "tiny 2-1",
  "customers": [{"demand": 6, "index": 1, "x": 3, "y": 4},
                {"demand": 5, "index": 2, "x": 1, "y": 1}],
  "depots": [{"capacity": 50, "costs": 30, "index": 0, "x": 0, "y": 0}],
  "vehicle_capacity": 10,
  "vehicle_costs": 7
}"""
LAYOUTS = {
    "prodhon": PRODHON,
    "nguyen": NGUYEN,
    "cordeau": CORDEAU,
    "solomon": SOLOMON,
    "schneider": SCHNEIDER,
}
