"""Fills in Spark's answers in spark-cases.jsonl. Needs pyspark: `python ask-spark.py spark-cases.jsonl`.

A case with `text` is a read. One with `json` writes those rows. Values are cast to string, in the time zone UTC.
Where relata differs on purpose, a case also has `relata` and `why`.
"""

import glob
import json
import os
import sys
import tempfile

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
from pyspark.sql import SparkSession, functions as F

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.codegen.wholeStage", "false")
    .getOrCreate()
)
spark.sparkContext.setLogLevel("OFF")


def read(case, path):
    with open(path, "w", newline="", encoding="utf-8") as file:
        file.write(case["text"])
    reader = spark.read.format(case["format"]).options(**case["options"])
    frame = (reader.schema(case["schema"]) if "schema" in case else reader).load(path)
    columns = [f"{field.name}:{field.dataType.simpleString()}" for field in frame.schema]
    frame = frame.toDF(*[f"c{i}" for i in range(len(columns))])
    rows = frame.select([F.col(name).cast("string") for name in frame.columns]).collect()
    return {"columns": columns, "rows": [list(row) for row in rows]}


def write(case, path):
    with open(path + ".json", "w", encoding="utf-8") as file:
        file.write(case["json"])
    frame = spark.read.schema(case["schema"]).json(path + ".json")
    frame.write.format(case["format"]).options(**case["options"]).save(path)
    with open(glob.glob(path + "/part-*")[0], newline="", encoding="utf-8") as file:
        return {"text": file.read()}


with open(sys.argv[1], encoding="utf-8") as file:
    cases = [json.loads(line) for line in file]
for case in cases:
    if "spark" in case:
        continue
    with tempfile.TemporaryDirectory() as folder:
        try:
            case["spark"] = (read if "text" in case else write)(case, folder + "/data")
        except Exception:
            case["spark"] = {"fails": True}
with open(sys.argv[1], "w", encoding="utf-8") as file:
    file.writelines(json.dumps(case, ensure_ascii=False) + "\n" for case in cases)
spark.stop()
