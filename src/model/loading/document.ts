import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { InputError } from "../../core/errors.ts";
import type { CarriedFile } from "../../io/readers/carried-file.ts";
import { readSbml } from "../../io/readers/sbml/read.ts";
import { isXml } from "../../io/readers/xml.ts";
import type { Path } from "../settings.ts";
import { SCENARIO_FORMAT } from "./schema.ts";

export interface Position {
  /** Both count from 1. */
  line: number;
  column: number;
  lineText: string;
}

/** An input error with its place in a file. */
export class LocatedError extends InputError {
  constructor(
    readonly file: string,
    readonly position: Position | undefined,
    readonly reason: string,
  ) {
    super(
      position
        ? `${file}:${position.line}:${position.column}: ${reason}\n${excerpt(position)}`
        : `${file}: ${reason}`,
    );
  }
}

function excerpt({ column, lineText }: Position): string {
  const from = Math.max(0, column - 80);
  return `    ${lineText.slice(from, from + 120)}\n    ${" ".repeat(column - 1 - from)}^`;
}

/** Gives the file at a path that a scenario names, or throws an `InputError`. A scenario may be the library's. */
export type FileSource = (path: string, kind?: "scenario") => CarriedFile;

/** A scenario as it was given: its data, and where each part stands if it came as text. */
export class ScenarioDocument {
  constructor(
    readonly data: unknown,
    readonly file = "scenario",
    /** The position of the value at a path, or of the deepest key on the way there. */
    readonly locate: (path: Path, at?: number | "key") => Position | undefined = () => undefined,
    /** Absent if the scenario did not come from a place that has files. */
    readonly readFile?: FileSource,
  ) {}
}

/** Reads YAML, and so JSON too. An SBML file stands for the scenario that runs it stirred. */
export function parseScenario(text: string, file = "scenario", readFile?: FileSource): ScenarioDocument {
  if (isXml(text)) return aroundSbml(text, file);

  const lines = new LineCounter();
  const yaml = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true });
  const positionOf = (offset: number): Position => {
    const { line, col } = lines.linePos(offset);
    const lineText = text.slice(lines.lineStarts[line - 1], lines.lineStarts[line]).trimEnd();
    return { line, column: col, lineText };
  };
  const [fault] = [...yaml.errors, ...yaml.warnings];
  if (fault)
    throw new LocatedError(file, positionOf(fault.pos[0]), `this is not valid YAML: ${fault.message}`);

  const offsetOf = (path: Path, at?: number | "key"): number => {
    let node: unknown = yaml.contents;
    let keyOffset = startOf(node);
    for (const key of path) {
      const step = descend(isAlias(node) ? node.resolve(yaml) : node, key);
      if (!step) return keyOffset;
      node = step.value;
      keyOffset = startOf(step.key);
    }
    if (at === "key" || !isScalar(node) || node.value === null) return keyOffset;
    // An offset within the value holds in the file only where the two read alike, so not in folded text.
    const written = text.indexOf(String(node.value), startOf(node));
    return at !== undefined && written >= 0 && written < (node.range?.[1] ?? 0)
      ? written + at
      : startOf(node);
  };
  try {
    return new ScenarioDocument(yaml.toJS(), file, (path, at) => positionOf(offsetOf(path, at)), readFile);
  } catch (error) {
    throw new LocatedError(file, undefined, `this is not valid YAML: ${(error as Error).message}`);
  }
}

function aroundSbml(text: string, file: string): ScenarioDocument {
  const { name } = readSbml(text, file);
  const data = {
    format: SCENARIO_FORMAT,
    ...(name && { about: name }),
    time: {},
    sbml: [{ file: "network" }],
    files: { network: { from: file, text } },
  };
  return new ScenarioDocument(data, file);
}

function descend(node: unknown, key: string | number): { key: unknown; value: unknown } | undefined {
  if (isMap(node))
    return node.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(key));
  const item = isSeq(node) ? node.items[Number(key)] : undefined;
  return item === undefined ? undefined : { key: item, value: item };
}

function startOf(node: unknown): number {
  return isNode(node) ? ((node as Node).range?.[0] ?? 0) : 0;
}
