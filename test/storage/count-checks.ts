/** Compares the store's counts with counts made the slow way. */
import assert from "node:assert/strict";
import { State } from "../../storage/columns/page.ts";
import { INCOMING, OUTGOING } from "../../storage/tables/node-table.ts";
import { ascending } from "./support.ts";

const ENDS = [
  [OUTGOING, "start"],
  [INCOMING, "end"],
];

/** Holds at any moment, whatever is under way. */
export function assertEndCounts({ nodes, relationships, types, labels, labelSets }) {
  for (const [side] of ENDS) {
    const expected = new Map([...types.all.values()].map((type) => [type, new Map()]));
    for (let id = 0; id < relationships.nextId; id++) {
      if (relationships.stateOf(id) === State.Vacant) continue;
      const counts = expected.get(relationships.typeOf(id));
      const node = side === OUTGOING ? relationships.startOf(id) : relationships.endOf(id);
      for (const label of labelSets.labelsOf(nodes.labelSetOf(node))) counts.set(label, (counts.get(label) ?? 0) + 1);
    }
    for (const [type, counts] of expected) {
      assert.deepEqual(ascending(relationships.labelsAt(type, side)), ascending(counts.keys()));
      for (const label of labels.all.values())
        assert.equal(relationships.countAt(type, side, label), counts.get(label) ?? 0);
    }
  }
}

/** Whatever the reader claims to know must be true of `graph`, the model of what it sees. */
export function assertReaderCounts(reader, graph) {
  const { labels, types } = reader.store;
  const check = (what, expected) => assert.equal(reader.exactCount(what) ?? expected, expected);
  const having = (kind, name) => [...graph[kind].values()].filter(({ tokens }) => !name || tokens.includes(name));
  for (const [name, label] of [[], ...labels.all]) check({ kind: "node", label }, having("node", name).length);
  for (const [typeName, type] of [[], ...types.all]) {
    const ofType = having("relationship", typeName);
    check({ kind: "relationship", type }, ofType.length);
    for (const [name, label] of labels.all) {
      for (const [side, end] of ENDS) {
        const hasLabel = (record) => graph.node.get(record[end])?.tokens.includes(name);
        check({ kind: "relationship", type, end: { side, label } }, ofType.filter(hasLabel).length);
        if (type !== undefined && reader.allEndsHave(type, side, label))
          assert(ofType.every((record) => hasLabel(record) !== false));
      }
    }
  }
}
