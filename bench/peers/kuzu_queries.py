"""Holds the social graph in an in-memory Kuzu database, on all cores. Answers each line of JSON with one line."""

import json
import sys
import time
from string import Template
from typing import Any

import kuzu

Parameters = dict[str, int]

# Beyond about this many rows, an Arrow table is faster to fetch than Python lists.
FEW_ROWS = 10

connection = kuzu.Connection(kuzu.Database(":memory:"))


def load(users: str, friends: str) -> str:
    connection.execute(
        "CREATE NODE TABLE User(id INT64 PRIMARY KEY, age INT64, name STRING, city STRING, visits INT64)"
    )
    connection.execute("CREATE REL TABLE FRIEND(FROM User TO User)")
    for table, path in (("User", users), ("FRIEND", friends)):
        connection.execute(f"COPY {table} FROM {json.dumps(path)} (header = true)")
    return kuzu.__version__


def inline(text: str, parameters: Parameters) -> str:
    """Kuzu runs literals faster than a prepared statement's parameters: a fetch by id, by more than ten times."""
    return Template(text).substitute(parameters)


def execute(statement: str) -> kuzu.QueryResult | None:
    """Gives nothing if the query times out."""
    try:
        return connection.execute(statement)
    except RuntimeError as error:
        if "Interrupted" in str(error):
            return None
        raise


def plain(value: Any) -> Any:
    """A node becomes the map of its properties."""
    return {key: value[key] for key in value if not key.startswith("_")} if isinstance(value, dict) else value


def answer(text: str, parameters: Parameters, limit_seconds: float) -> list[list[Any]] | None:
    connection.set_query_timeout(round(1000 * limit_seconds))
    result = execute(inline(text, parameters))
    return None if result is None else [[plain(value) for value in row] for row in result.get_all()]


def take_turn(text: str, batch: list[Parameters], seconds: float, limit_seconds: float) -> dict[str, float]:
    """Follows `Turn` and `Timing` in bench/queries/side.ts."""
    connection.set_query_timeout(round(1000 * limit_seconds))
    statements = [inline(text, parameters) for parameters in batch]
    queries = 0
    start = time.perf_counter()
    while queries == 0 or time.perf_counter() - start < seconds:
        queries += len(batch)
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
