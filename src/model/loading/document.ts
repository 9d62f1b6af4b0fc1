import { InputError } from "../../core/errors.ts";
import type { CarriedFile } from "../../io/readers/carried-file.ts";
import { readSbml } from "../../io/readers/sbml/read.ts";
import { isXml } from "../../io/readers/xml.ts";
import { lineAt, plainText, type TextOptions } from "../../io/text.ts";
import type { Path } from "../settings.ts";
import { SCENARIO_FORMAT } from "./schema.ts";
import { readYaml } from "./yaml.ts";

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
export function parseScenario(
  given: string,
  file = "scenario",
  readFile?: FileSource,
  options?: TextOptions,
): ScenarioDocument {
  const text = plainText(given, file, options);
  if (isXml(text)) return aroundSbml(text, file);

  const positionOf = (wanted: number): Position => {
    const offset = Math.min(wanted, text.length);
    const start = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
    const [lineText] = text.slice(start).split("\n", 1);
    return { line: lineAt(text, offset), column: offset - start + 1, lineText: lineText.trimEnd() };
  };
  const { data, offsetOf } = readYaml(withoutFences(text), (offset, reason) => {
    throw new LocatedError(file, positionOf(offset), reason);
  });
  return new ScenarioDocument(data, file, (path, at) => positionOf(offsetOf(path, at)), readFile);
}

/** The fences round a scenario that was copied from Markdown become comments. */
function withoutFences(text: string): string {
  return text.includes("```") ? text.replace(/^`(?=``)/gm, "#") : text;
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
