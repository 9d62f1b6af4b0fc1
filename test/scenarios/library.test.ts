import { describe, expect, test } from "vitest";
import { loadScenario, verify } from "../../entry/index.ts";
import { listLibrary, readScenarioFile } from "../../src/io/files/library.ts";

const library = listLibrary("scenarios");

test("no two library scenarios share a name", () => {
  expect(new Set(library.map(({ name }) => name)).size).toBe(library.length);
});

describe.each(library)("$name", ({ name, path }) => {
  const document = readScenarioFile(path);
  const { checks = [] } = document.data as { checks?: { quick?: boolean }[] };

  test("is named after its file, says what it is for, and has checks", () => {
    expect(loadScenario(document).settings).toMatchObject({ name, about: expect.any(String) });
    expect(checks).not.toHaveLength(0);
  });

  if (!checks.some(({ quick }) => quick)) return;
  test("passes its quick checks", async () => {
    const { checks: results } = await verify(document, { quick: true });
    expect(results.filter(({ pass, knownMiss }) => !pass && !knownMiss)).toEqual([]);
  });
});
