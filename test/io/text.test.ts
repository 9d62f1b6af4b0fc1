import { expect, test } from "vitest";
import { csvLine } from "../../src/io/csv.ts";
import { decodeText } from "../../src/io/text.ts";

const TEXT = "size: 5 µm\nend: 3\n";
const MARKED = `\ufeff${TEXT}`;

test.each([
  ["UTF-8 with a mark", Buffer.from(MARKED)],
  ["UTF-16LE", Buffer.from(MARKED, "utf16le")],
  ["UTF-16BE", Buffer.from(MARKED, "utf16le").swap16()],
  ["UTF-16 without a mark", Buffer.from(TEXT, "utf16le")],
  ["CR LF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
])("reads %s", (_, bytes) => {
  expect(decodeText(bytes, "a.yaml")).toBe(TEXT);
});

test("refuses a legacy code page by its line, and what is not text", () => {
  expect(() => decodeText(Buffer.from(`\n${TEXT}`, "latin1"), "a.yaml")).toThrow(
    /a.yaml:2: .*save the file as UTF-8/,
  );
  expect(() => decodeText(Uint8Array.of(137, 80, 0, 0), "a.png")).toThrow("not text");
});

test("text in a CSV file stays text, and numbers keep their digits", () => {
  expect(csvLine([-0.1 - 0.2, 'a, "b"', "=1+1"])).toBe(`-0.30000000000000004,"a, ""b""",'=1+1\n`);
});
