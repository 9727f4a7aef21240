import { expect, test } from "vitest";
import { PreparedStream } from "../../../query-engine/instance/prepared-stream.ts";

/** It pauses once while it prepares, and then gives two rows. */
function streamThatLogs(log) {
  function* rows() {
    try {
      yield [1];
      yield [2];
    } finally {
      log.push("rows ended");
    }
  }
  function* preparation() {
    try {
      yield;
      return rows();
    } finally {
      log.push("preparation ended");
    }
  }
  return new PreparedStream(preparation());
}

test("it gives the pauses of its preparation, and then the rows", () => {
  expect([...streamThatLogs([])]).toEqual([undefined, [1], [2]]);
});

test.each([
  [1, ["preparation ended"]],
  [2, ["preparation ended", "rows ended"]],
])("after %i steps, ending it or throwing into it stops what runs", (steps, expected) => {
  for (const stop of [
    (stream) => stream.return(),
    (stream) => expect(() => stream.throw(new Error("stop"))).toThrow("stop"),
  ]) {
    const log = [];
    const stream = streamThatLogs(log);
    for (let i = 0; i < steps; i++) stream.next();
    stop(stream);
    expect(log).toEqual(expected);
    expect(stream.next().done).toBe(true);
  }
});
