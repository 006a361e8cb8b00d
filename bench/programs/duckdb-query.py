"""Prints the rows of the SQL in the first argument as JSON, with every value as text."""
import json
import sys

import duckdb

connection = duckdb.connect(config={"autoinstall_known_extensions": False})
connection.execute("set enable_progress_bar = false")
print(json.dumps([[str(value) for value in row] for row in connection.execute(sys.argv[1]).fetchall()]))
