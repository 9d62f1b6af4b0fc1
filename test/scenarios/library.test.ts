import { describe, expect, test } from "vitest";
import { loadScenario, verify } from "../../entry/index.ts";
import { listLibrary, readScenarioFile } from "../../src/io/files/library.ts";

const library = listLibrary("scenarios");

test("no two library scenarios share a name", () => {
  expect(new Set(library.map(({ name }) => name)).size).toBe(library.length);
});

describe.each(library)("$name", ({ name, path }) => {
  test("is named after its file and says what it is for", () => {
    expect(loadScenario(readScenarioFile(path)).settings).toMatchObject({ name, about: expect.any(String) });
  });

  test("has quick checks, and passes them", async () => {
    const { checks } = await verify(readScenarioFile(path), { quick: true });
    expect(checks.filter((check) => !check.pass)).toEqual([]);
  });
});
