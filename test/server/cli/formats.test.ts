import { describe, expect, test } from "vitest";
import { PLACES, recorder, run } from "./support.ts";

describe.each(PLACES)("%s", (_place, flagsFor) => {
  const printed = async (format, query, surroundings?) => {
    const { status, stdout, stderr } = await run([...(await flagsFor()), "--format", format, query], surroundings);
    expect([status, stderr]).toEqual([0, ""]);
    return stdout;
  };

  test("JSON has a form for every value", async () => {
    const a = '{"id":0,"labels":["A"],"properties":{"k":1.0}}';
    const b = '{"id":1,"labels":[],"properties":{}}';
    const r = '{"id":0,"type":"R","start":0,"end":1,"properties":{"w":2}}';
    const derived = '{"id":-1,"type":"V","start":1,"end":0,"properties":{"w":0.5}}';
    const forms = {
      "[9223372036854775807, 1.0, -0.0, 1e300, null, true]": "[9223372036854775807,1.0,-0.0,1e300,null,true]",
      "[0.0 / 0, 1.0 / 0, -1.0 / 0]": '["NaN","Infinity","-Infinity"]',
      "'\"\\u001b\\u009bé'": '"\\"\\u001b\\u009bé"',
      "{b: 1, `2`: [a], `10`: {}}": `{"10":{},"2":[${a}],"b":1}`,
      r,
      p: `{"nodes":[${b},${a}],"relationships":[${r}]}`,
      "project(p)": `{"edges":[${r}],"nodes":[${a},${b}]}`,
      "derive(p, {virtualEdgeType: 'V', relationshipProperties: {w: 0.5}})": `{"edges":[${derived}],"nodes":[${a},${b}]}`,
      "[date('2024-02-29'), localTime('01:02:03.000000004'), time('01:02+03:00')]":
        '["2024-02-29","01:02:03.000000004","01:02+03:00"]',
      "[localDateTime('1900-01-02T03:04'), datetime('2024-10-27T02:30+01:00[Europe/Paris]')]":
        '["1900-01-02T03:04","2024-10-27T02:30+01:00[Europe/Paris]"]',
      "[duration({months: 1, days: 2}), duration({seconds: -1.5})]": '["P1M2D","PT-1.5S"]',
      "point({x: 1, y: 2.5})": '{"srid":7203,"x":1,"y":2.5}',
    };
    const queries = Object.keys(forms).map((value) => `MATCH p = (b)<-[r]-(a) RETURN ${value} AS v`);
    const rows = Object.values(forms).map((form) => `{"v":${form}}`);
    const script = ["CREATE (:A {k: 1.0})-[:R {w: 2}]->()", ...queries].join(";");
    expect(await printed("json", script)).toBe(`[\n${rows.join(",\n")}\n]\n`);
  });

  test("JSON without rows is an empty array", async () => {
    expect(await printed("json", "CREATE (); MATCH (n:None) RETURN n")).toBe("[]\n");
  });

  test("CSV quotes, guards formulas, and repeats the header only when it changes", async () => {
    const script = `RETURN '=1+1' AS \`@a\`, -1 AS b; RETURN 'x,"y"\\nz' AS \`@a\`, [1, 'q'] AS b; RETURN '' AS \`@a\`, null AS b;
      UNWIND [null, date('2024-02-29')] AS c RETURN c; MATCH (none) RETURN none`;
    expect(await printed("csv", script)).toBe(
      `'@a,b\n'=1+1,-1\n"x,""y""\nz","[1,""q""]"\n"",\n\nc\n""\n2024-02-29\n\nnone\n`,
    );
  });

  test("CSV keeps control characters in a file, but not on a terminal", async () => {
    const query = "RETURN 'a\\u001bb' AS x";
    expect(await printed("csv", query)).toBe("x\na\x1bb\n");
    expect(await printed("csv", query, { stdout: recorder(true) })).toBe("x\na\\u001bb\n");
  });

  test("a table aligns wide characters and escapes control characters", async () => {
    const script = `UNWIND [['東京', 1], ['😀e\u0301', 2.0], ['\\u001b[2J\\n', null]] AS row RETURN row[0] AS name, row[1] AS n;
      CREATE p = (:A {k: 'v'})-[:R]->() RETURN p; MATCH (n:None) RETURN n`;
    expect((await printed("table", script)).split("\n")).toEqual([
      "+-------------+------+",
      "| name        | n    |",
      "+-------------+------+",
      "| 東京        |    1 |",
      "| 😀e\u0301         |  2.0 |",
      "| \\u001b[2J\\n | null |",
      "+-------------+------+",
      "+--------------------------+",
      "| p                        |",
      "+--------------------------+",
      "| <(:A {k: 'v'})-[:R]->()> |",
      "+--------------------------+",
      "+---+",
      "| n |",
      "+---+",
      "",
    ]);
  });

  test("a long table repeats its header only when a column grows", async () => {
    const lines = (await printed("table", "UNWIND range(0, 2500) AS n RETURN n")).trimEnd().split("\n");
    expect(lines.filter((line) => line.includes("n"))).toEqual(["| n   |", "| n    |"]);
    expect(lines.filter((line) => /\d/.test(line))).toHaveLength(2501);
  });
});
