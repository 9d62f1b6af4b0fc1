import type { OfCopy } from "../term.ts";

let fusions = 0;

/**
 * One function that calls several in turn, and gives the sum of their results or nothing. In a loop over them the
 * JavaScript engine would have to look each one up; written out like this, it compiles them all into one body.
 */
export function fuse(parts: readonly OfCopy<number>[], joiner: "+"): OfCopy<number>;
export function fuse(parts: readonly OfCopy<void>[], joiner: ","): OfCopy<void>;
export function fuse(parts: readonly OfCopy<unknown>[], joiner: string): OfCopy<unknown> {
  const names = parts.map((_, k) => `part${k}`);
  const calls = names.map((name) => `${name}(site, source, gainer, loser)`).join(joiner) || "0";
  // Equal sources would share their compiled code, which then could not be specialised to one world.
  const source = `"use strict"; return (site, source, gainer, loser) => (${calls}); // ${fusions++}`;
  return new Function(...names, source)(...parts);
}
