import { get } from "node:http";
import { expect, test } from "vitest";
import { runServer, scratchDirectory } from "../support/server-process.ts";

const statusOf = (port, path, headers = {}) =>
  new Promise((resolve) =>
    get({ host: "127.0.0.1", port, path, headers }, (response) => resolve(response.resume().statusCode)),
  );

test("the console is served under a strict policy, with every file that it names", async () => {
  const { port } = await runServer(scratchDirectory());
  const origin = `http://127.0.0.1:${port}`;
  const [page, again] = [await fetch(origin), await fetch(origin)];
  const [policy, html] = [page.headers.get("content-security-policy"), await page.text()];
  expect(policy).toContain("default-src 'none'; script-src 'self';");
  expect(policy).toContain(`'nonce-${/nonce="(.+?)"/.exec(html)[1]}'`);
  expect(policy).not.toMatch(/unsafe|\*/);
  expect(again.headers.get("content-security-policy")).not.toBe(policy);

  for (const path of [...html.match(/\/console\/[\w.]+/g), "/console/layout-worker.js", "/console/vocabulary.json"]) {
    const file = await fetch(origin + path);
    expect([file.status, file.headers.get("content-encoding")], path).toEqual([200, "gzip"]);
    expect((await file.text()).length).toBeGreaterThan(100);
    expect(await statusOf(port, path, { "If-None-Match": file.headers.get("etag") })).toBe(304);
  }
  expect(await (await fetch(`${origin}/console/licences.txt`)).text()).toMatch(/^sigma [\d.]+ \(MIT\)/m);
  expect(await statusOf(port, "/console/../kithdb.js")).toBe(404);
  expect(await statusOf(port, "/", { Host: "elsewhere.example" })).toBe(403);
});
