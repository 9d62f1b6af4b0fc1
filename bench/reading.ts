// Each reader on a file of a usual size and on one ten times as large, from its contents to a model at its start.
import { pathToFileURL } from "node:url";
import { encode } from "fast-png";

interface Reading {
  items: string;
  usual: number;
  /** A scenario, and the contents of its file `f` if it has one. */
  make(count: number): [scenario: string, file?: string | Uint8Array];
}

const REPEATS = 4;
const HEAD = "format: 1\nunits: { length: um, time: min }\ntime: { end: 1 }\n";
const POINTS = `${HEAD}domain: { size: [1000, 1000] }\n`;

function lines(count: number, write: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => write(k)).join("\n");
}

/** A chain of first-order reactions. */
function network(count: number): string {
  const side = (list: string, k: number): string =>
    `<listOf${list}><speciesReference species="S${k}"/></listOf${list}>`;
  const law = (k: number): string => `<kineticLaw><math><ci>S${k}</ci></math></kineticLaw>`;
  return `<sbml level="2" version="4"><model>
<listOfCompartments><compartment id="c" size="1"/></listOfCompartments>
<listOfSpecies>${lines(count + 1, (k) => `<species id="S${k}" compartment="c" initialAmount="1"/>`)}</listOfSpecies>
<listOfReactions>${lines(count, (k) => `<reaction id="R${k}">${side("Reactants", k)}${side("Products", k + 1)}${law(k)}</reaction>`)}
</listOfReactions></model></sbml>`;
}

const READINGS: Readonly<Record<string, Reading>> = {
  scenario: {
    items: "equations",
    usual: 200,
    make: (count) => [
      `${HEAD}globals:\n${lines(count, (k) => `  a${k}: { initial: 1, rate: -a${k} / 2 h }`)}`,
    ],
  },
  table: {
    items: "rows",
    usual: 10_000,
    make: (count) => [
      `${HEAD}tables: { q: { file: f } }`,
      `t (s);Q\n${lines(count, (k) => `${k};${k % 97},5`)}`,
    ],
  },
  "list of cells": {
    items: "cells",
    usual: 10_000,
    make: (count) => [
      `${POINTS}cells: { a: { body: point } }\nplace: [{ file: f }]`,
      `x,y,z,type\n${lines(count, (k) => `${k % 997}.25,${k % 991}.5,0,a`)}`,
    ],
  },
  rules: {
    items: "rules",
    usual: 30,
    make: (count) => [
      `${POINTS}cell_rules:\n  file: f\n  base:\n${lines(count, (k) => `    a_b${k}: 0`)}
cells:\n  a:\n    body: point\n    variables:\n${lines(count, (k) => `      v${k}: { initial: a_b${k} }`)}`,
      lines(count, (k) => `a,time,increases,custom:b${k},1,60,4,0`),
    ],
  },
  PIFF: {
    items: "sites",
    usual: 10_000,
    make: (count) => [
      `${HEAD}domain: { size: [100, ${count / 100}] }\ncells: { a: { body: potts, volume: 25 } }\nplace: [{ file: f }]
potts: { site: 1, temperature: 1, energy: { size: 1 }, contact: { a: { a: 1, medium: 1 } } }`,
      lines(count, (k) =>
        [Math.floor(k / 25), "a", k % 100, k % 100, Math.floor(k / 100), Math.floor(k / 100), 0, 0].join(" "),
      ),
    ],
  },
  PNG: {
    items: "pixels",
    usual: 250_000,
    make: (count) => [
      `${HEAD}domain: { size: [100, 100], grid: [10, 10], shape: { image: { file: f } } }`,
      encode({
        width: 500,
        height: count / 500,
        channels: 1,
        data: Uint8Array.from({ length: count }, (_, k) => k % 500),
      }),
    ],
  },
  SBML: { items: "reactions", usual: 100, make: (count) => [`${HEAD}sbml: [{ file: f }]`, network(count)] },
};

export async function timeReading(): Promise<void> {
  const intima: typeof import("../entry/node.ts") = await import(pathToFileURL("dist/node.js").href);
  const milliseconds = (reading: Reading, count: number): number => {
    const times = Array.from({ length: REPEATS }, (_, repeat) => {
      const [scenario, file] = reading.make(count);
      // A text that was read just before would be remembered.
      const f = typeof file === "string" ? file + "\n".repeat(repeat) : file;
      const before = process.cpuUsage();
      intima.createSimulation(scenario, { seed: 1, files: f ? { f } : {} });
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000;
    });
    // The first repeats include compiling the readers.
    return Math.min(...times);
  };

  for (const [name, reading] of Object.entries(READINGS)) {
    const { usual, items } = reading;
    // The larger goes first, so that the code is warm for both.
    const [large, small] = [10 * usual, usual].map((count) => milliseconds(reading, count));
    const ratio = (large / small).toFixed(1);
    console.log(
      `reading ${name}: ${small.toFixed(0)} ms of CPU for ${usual} ${items}, ${ratio} times that for ten times as many`,
    );
  }
}
