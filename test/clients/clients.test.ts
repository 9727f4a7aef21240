/** Runs each client's checks, written in its own language, against servers of its own. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { pythonIn } from "../../bench/harness/python.ts";
import { fromRoot, runProgram } from "../support/programs.ts";
import { GO_CHECKS, JARS, pythonEnvironment } from "./install.ts";
import { PASSWORD, startOpenServer, startSecuredServer, USER } from "./servers.ts";

const pytest = (environment, file) => [
  pythonIn(pythonEnvironment(environment)),
  ...["-m", "pytest", "--quiet", "--tb=short", "-p", "no:cacheprovider", fromRoot(`test/clients/python/${file}`)],
];

const CLIENTS = {
  "Python driver 6": pytest("langchain", "test_driver.py"),
  "Python driver 5": pytest("gqlalchemy", "test_driver.py"),
  pymgclient: pytest("gqlalchemy", "test_pymgclient.py"),
  GQLAlchemy: pytest("gqlalchemy", "test_gqlalchemy.py"),
  LangChain: pytest("langchain", "test_langchain.py"),
  "langchain-neo4j": pytest("langchain", "test_langchain_neo4j.py"),
  "neo4j-graphrag": pytest("langchain", "test_graphrag.py"),
  LlamaIndex: pytest("retrieval", "test_llama_index.py"),
  Graphiti: pytest("retrieval", "test_graphiti.py"),
  LightRAG: pytest("retrieval", "test_lightrag.py"),
  neomodel: pytest("neomodel", "test_neomodel.py"),
  "Java driver": ["java", "-cp", join(JARS, "*"), fromRoot("test/clients/java/DriverChecks.java")],
  "Go driver": [GO_CHECKS],
};

test.each(Object.keys(CLIENTS))("%s", async (name) => {
  const [open, secured] = await Promise.all([startOpenServer(), startSecuredServer()]);
  const [program, ...args] = CLIENTS[name];
  const env = {
    OPEN_PORT: String(open),
    SECURED_PORT: String(secured.port),
    SECURED_CERTIFICATE: secured.certificate,
    SECURED_USER: USER,
    SECURED_PASSWORD: PASSWORD,
    // Java 17 reads its source and environment in the locale's encoding.
    LC_ALL: "C.UTF-8",
    // Otherwise the developer's own setting could send LangChain's traces to its makers.
    LANGSMITH_TRACING_V2: "false",
    GRAPHITI_TELEMETRY_ENABLED: "false",
  };
  expect(await runProgram(program, args, { env })).toMatch(/^(\d+ passed|PASS)/m);
});
