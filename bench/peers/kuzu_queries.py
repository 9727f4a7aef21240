"""Holds a graph in an in-memory Kuzu database, on all cores. Answers each line of JSON with one line."""

import json
import sys
import time
from datetime import date, datetime
from decimal import Decimal
from typing import Any

import kuzu

# Beyond about this many rows, an Arrow table is faster to fetch than Python lists.
FEW_ROWS = 10

connection = kuzu.Connection(kuzu.Database(":memory:"))


def load(statements: list[str]) -> str:
    for statement in statements:
        connection.execute(statement)
    return kuzu.__version__


def execute(statement: str) -> kuzu.QueryResult | None:
    """Gives nothing if the query times out."""
    try:
        return connection.execute(statement)
    except RuntimeError as error:
        if "Interrupted" in str(error):
            return None
        raise


def plain(value: Any) -> Any:
    """Follows `Rows` in bench/queries/side.ts."""
    if isinstance(value, dict):
        return {key: plain(value[key]) for key in value if not key.startswith("_")}
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds") + "Z"
    if isinstance(value, date):
        return value.isoformat()
    # A sum of integers has 128 bits, and arrives as a Decimal.
    return float(value) if isinstance(value, Decimal) else value


def answer(statement: str, limit_seconds: float) -> list[list[Any]] | None:
    connection.set_query_timeout(round(1000 * limit_seconds))
    result = execute(statement)
    return None if result is None else [[plain(value) for value in row] for row in result.get_all()]


def take_turn(statements: list[str], seconds: float, limit_seconds: float) -> dict[str, float]:
    """Follows `Turn` and `Timing` in bench/queries/side.ts."""
    connection.set_query_timeout(round(1000 * limit_seconds))
    queries = 0
    start = time.perf_counter()
    while queries == 0 or time.perf_counter() - start < seconds:
        queries += len(statements)
        for statement in statements:
            result = execute(statement) if time.perf_counter() - start < limit_seconds else None
            if result is None:
                return {"queries": queries, "seconds": limit_seconds, "finished": False}
            if result.get_num_tuples() > FEW_ROWS:
                result.get_as_arrow(chunk_size=-1)
            else:
                result.get_all()
    return {"queries": queries, "seconds": time.perf_counter() - start, "finished": True}


def main() -> None:
    commands = {command.__name__: command for command in (load, answer, take_turn)}
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(commands[name](*arguments)), flush=True)


if __name__ == "__main__":
    main()
