/** What every declaration's `example` runs on. */
export const EXAMPLE_GRAPH = `CREATE (ada:Person {name: 'Ada'}), (bo:Person {name: 'Bo'}), (cy:Person {name: 'Cy'}),
       (di:Person {name: 'Di'}), (ed:Person {name: 'Ed'}), (flo:Person {name: 'Flo'}),
       (ada)-[:KNOWS]->(bo)-[:KNOWS]->(cy)-[:KNOWS]->(ada), (cy)-[:KNOWS]->(di),
       (di)-[:KNOWS]->(ed)-[:KNOWS]->(flo)-[:KNOWS]->(di)`;

const INDEXES = [
  "CREATE VECTOR INDEX tastes FOR (n:Person) ON n.taste",
  "CREATE VECTOR INDEX moods FOR ()-[r:KNOWS]-() ON r.mood",
  "CREATE FULLTEXT INDEX people FOR (n:Person) ON EACH [n.name]",
  "CREATE FULLTEXT INDEX ties FOR ()-[r:KNOWS]-() ON EACH [r.name]",
];

/** The statements for an example that is about indexes. */
export const INDEXED_EXAMPLE_GRAPH = [
  ...INDEXES,
  EXAMPLE_GRAPH,
  "MATCH (a:Person)-[r:KNOWS]->(b:Person)\n" +
    "SET a.taste = [1, id(a)], r.mood = [1, id(b)], r.name = a.name + ' and ' + b.name",
];

/** What to run before a callable's example. */
export function exampleSetUp(callable: string): readonly string[] {
  const isAboutIndexes = /^(vector_search\.|text_search\.|db\.index\.|db\.awaitIndex$|apoc\.schema\.nodes)/.test(
    callable,
  );
  return isAboutIndexes ? INDEXED_EXAMPLE_GRAPH : [EXAMPLE_GRAPH];
}
