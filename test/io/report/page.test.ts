import { expect, test } from "vitest";
import { plot, ReportPage, table } from "../../../src/io/report/page.ts";

test("a study adds a table or a plot with one call, and empty sections go", () => {
  const page = new ReportPage({ kind: "Study", name: "a", facts: { Runs: 3, Variant: undefined } })
    .add("Indices", table({ Parameter: "name", Total: "number" }, [["<k>", "0.25"]]))
    .add("Fit", plot({ title: "y", xLabel: "t" }, [{ x: [0, 1], y: [1, 2], spread: [1, 1] }]))
    .add("Nothing", table({ Parameter: "name" }, []));
  const text = String(page);
  expect(text.match(/(?<=<h2>)\w+/g)).toEqual(["Indices", "Fit"]);
  expect(text).toMatch(/&#60;k&#62;.*0\.25.*aria-label="y against t"/s);
  expect(text).not.toContain("Variant");
});
