import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { COLONY, workspace } from "./support.ts";

const HOSTILE = `<script>alert("&')</script><img src=x>`;
const quoted = JSON.stringify(HOSTILE);
const LINE = `format: 1
name: ${quoted}
about: ${quoted}
source: ${quoted}
units: { length: um, time: h }
parameters: { k: { value: 0.5 /h, about: ${quoted} } }
domain: { size: [10], grid: [10] }
time: { step: 0.5, end: 2 }
fields: { c: { unit: mM, initial: 1 mM, reaction: -k * c } }
observables: { level: { value: mean(c), about: ${quoted} } }
checks:
  - { name: ${quoted}, about: ${quoted}, origin: chosen, source: ${quoted}, expect: [{ name: ${quoted}, value: level, above: 9 }] }
`;

const headings = (page) => page.match(/(?<=<h[23]>)[^<]+/g);

describe("report.html", () => {
  test("of a run, an ensemble and a verification keeps a scenario's words as text", () => {
    const { intima, read } = workspace({ "line.yaml": LINE });
    const [run, ensemble, verify] = ["run", "ensemble --replicates 2", "verify"].map((command, k) => {
      expect(intima(`${command} line.yaml --threads 1 --out ${k}`).stderr).toBe("");
      return read(`${k}/report.html`);
    });
    for (const page of [run, ensemble, verify]) {
      expect(page).toContain("<h1>&#60;script&#62;");
      expect(page).not.toMatch(/<script|<img|href="(?!data:)|url\(/);
      expect(page).toContain("level (mM)");
    }
    expect(headings(run)).toEqual(
      expect.arrayContaining(["Snapshots", "Over space and time", "Parameters", "Budgets"]),
    );
    expect(run).toContain("intima verify line.yaml");
    expect(ensemble).toContain("Ends at 0.3679 ± 0 mM");
    expect(verify).toMatch(/1 of 2 checks fail.*FAIL.*Our choice/s);
  });

  test("of a failed run gives the error and the rows so far", () => {
    const burst = "format: 1\ntime: { step: 0.25, end: 2 }\nglobals: { y: { initial: 1, rate: y^2 } }\n";
    const { intima, read } = workspace({ "burst.yaml": burst });
    expect(intima("run burst.yaml --out out").status).toBe(1);
    expect(read("out/report.html")).toMatch(/✗ failed.*class="alert">[^<]*t = .*y against t/s);
  });

  test("that cannot be made is a warning, and the run stands", () => {
    const { intima, path } = workspace({ "colony.yaml": COLONY });
    intima("run colony.yaml --until 1 --no-report --out out");
    expect(readdirSync(path("out"))).not.toContain("report.html");
    writeFileSync(path("out/frames/cells-000000.vtp"), "<VTKFile");
    const { status, stderr, json } = intima("resume out --until 2 --json");
    expect([status, json.outcome]).toEqual([0, "completed"]);
    expect(stderr).toMatch(/warning: .*report could not be made: frames\/cells-000000.vtp is damaged/);
  });
});

describe("pictures", () => {
  test("are the same from run and from draw, and have text", () => {
    const { intima, path, contents } = workspace({ "colony.yaml": COLONY });
    const flags = "--png --gif --width 240 --colour-by id";
    expect(intima(`run colony.yaml --frames 1 --no-report --out out ${flags}`).stderr).toBe("");
    expect(readdirSync(path("out/pictures"))).toEqual(["frame-0000.png", "frame-0001.png", "last.png"]);
    const { width, data } = decode(readFileSync(path("out/pictures/last.png")));
    expect(width).toBe(240);
    expect(Math.min(...data.slice(0, 4 * width * 12))).toBeLessThan(160);
    const before = contents("out");
    expect(before["animation.gif"]).toMatch(/^GIF89a/);
    writeFileSync(path("out/pictures/frame-0007.png"), "");
    expect(intima(`draw out ${flags} --json`).json.times).toEqual([0, 20]);
    expect(contents("out")).toEqual(before);
  });

  test("flags that cannot act are refused before the run", () => {
    const { intima, cwd } = workspace({ "colony.yaml": COLONY });
    for (const [flags, message] of [
      ["--gif --frames 0", "--frames 0"],
      ["--width 300", "needs --png or --gif"],
      ["--colour-by type --no-report", "needs --png or --gif"],
      ["--field oxygen", "no fields"],
    ])
      expect(intima(`run colony.yaml ${flags}`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    expect(readdirSync(cwd)).toEqual(["colony.yaml"]);
  });
});
