"""connector-x as a peer. Each line of input is a JSON [url, query], answered by [seconds, rows] for reading it to Arrow."""
import json
import sys
import time

import connectorx
import pyarrow  # noqa: F401  (loaded here, so that no run pays for it)

for line in sys.stdin:
    url, query = json.loads(line)
    started = time.perf_counter()
    table = connectorx.read_sql(url, query, return_type="arrow")
    print(json.dumps([time.perf_counter() - started, table.num_rows]), flush=True)
