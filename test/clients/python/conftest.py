"""The servers that clients.test.ts starts: an open one, and one with a user and TLS."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

import neo4j
import pytest


@dataclass(frozen=True)
class Secured:
    port: int
    user: str
    password: str
    certificate: str


@pytest.fixture
def port() -> int:
    """The open server's port. Its graph and its schema are empty."""
    port = int(os.environ["OPEN_PORT"])
    with neo4j.GraphDatabase.driver(f"bolt://127.0.0.1:{port}") as driver:
        driver.execute_query("MATCH (n) DETACH DELETE n")
        with driver.session() as session:
            for family in ("CONSTRAINTS", "INDEXES"):
                session.run(f"DROP ALL {family}").consume()
    return port


@pytest.fixture
def url(port: int) -> str:
    return f"bolt://127.0.0.1:{port}"


@pytest.fixture
def driver(port: int) -> Iterator[neo4j.Driver]:
    with neo4j.GraphDatabase.driver(f"bolt://127.0.0.1:{port}") as driver:
        yield driver


@pytest.fixture
def secured() -> Secured:
    port, user, password, certificate = (
        os.environ[f"SECURED_{name}"] for name in ("PORT", "USER", "PASSWORD", "CERTIFICATE")
    )
    return Secured(int(port), user, password, certificate)
