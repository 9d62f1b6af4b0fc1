import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { serve, urlOf } from "../../src/cli/server.ts";
import { workspace } from "../cli/support.ts";
import { STIRRED } from "./scenarios.ts";
import { view } from "./support.ts";

test("the server is on loopback, and gives only its assets and the folder, to its own name", async () => {
  const { path } = workspace({ "private.txt": "private" });
  for (const folder of ["assets", "out", "out-of-bounds"]) {
    mkdirSync(path(folder));
    writeFileSync(path(`${folder}/index.html`), folder);
  }
  symlinkSync(path("private.txt"), path("out/link"));
  symlinkSync(path("."), path("out/up"));
  const server = await serve({ assets: path("assets"), results: path("out"), opening: () => ({}) }, 0);
  onTestFinished(() => void server.close());
  expect(server.address().address).toBe("127.0.0.1");
  const ask = (path, options = {}) =>
    new Promise((resolve) =>
      request(urlOf(server), { path, ...options }, (answer) => resolve(answer.resume())).end(),
    );

  expect((await ask("/")).headers["content-type"]).toMatch("text/html");
  expect((await ask("/run/index.html")).headers["content-type"]).toBe("application/octet-stream");
  const outside = ["../private.txt", "%2e%2e/private.txt", "..%2fprivate.txt", "../out-of-bounds/index.html"];
  for (const name of [...outside, "link", "up/private.txt", "%00", "%zz", path("private.txt"), "."]) {
    for (const start of ["/", "/run/"]) expect((await ask(start + name)).statusCode, start + name).toBe(404);
  }
  expect((await ask("/", { headers: { host: "localhost.example" } })).statusCode).toBe(403);
  expect((await ask("/", { method: "POST" })).statusCode).toBe(405);
});

test("an edited file is read again, and a port in use is refused", async () => {
  const { cwd, path, intima } = workspace({ "a.yaml": STIRRED });
  const url = await view(cwd, "a.yaml");
  writeFileSync(path("a.yaml"), "edited");
  expect(await (await fetch(`${url}opening.json`)).json()).toMatchObject({ setup: { text: "edited" } });
  expect(intima(`view --port ${new URL(url).port}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching("in use"),
  });
});

test.each([
  ["view a.yaml --set b=1 --export site", /unknown parameter "b"/],
  ["view --seed 1", /--seed needs a scenario/],
  ["view .", /not a result folder/],
  ["view --export .", /not empty/],
])("%s is bad input", (line, message) => {
  const { cwd, intima } = workspace({ "a.yaml": STIRRED });
  expect(intima(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(cwd)).toEqual(["a.yaml"]);
});
