import type * as z from "zod";
import { unknownName } from "../../core/errors.ts";
import { notePaths, type Path, ScenarioError } from "../settings.ts";
import { isMap } from "./overlay.ts";

type Issue = z.core.$ZodIssue;

const KINDS: Readonly<Record<string, string>> = {
  object: "a map of keys",
  record: "a map of names",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

const UNINDENTED = "indent the lines that belong to it";

/** The validated settings, or else the fault that best explains the rest. */
export function validate<T>(schema: z.ZodType<T>, data: unknown): T {
  // A scenario is read too few times for compiled checks to pay.
  const result = schema.safeParse(data, { error: wording, reportInput: true, jitless: true });
  if (result.success) {
    notePaths(result.data);
    return result.data;
  }
  const faults = result.error.issues.flatMap((issue) => faultsOf(issue, []));
  // Lines that lack their indentation also show up as unknown keys, and a misspelt key as a missing one.
  const empty = faults.find(({ reason }) => reason.endsWith(UNINDENTED));
  throw empty ?? faults.find(({ at }) => at === "key") ?? faults[0];
}

function faultsOf(issue: Issue, above: Path): ScenarioError[] {
  const path = [...above, ...(issue.path as Path)];
  if (issue.code === "unrecognized_keys")
    return [new ScenarioError([...path, issue.keys[0]], issue.message, "key")];
  if (issue.code === "invalid_key") return [new ScenarioError(path, issue.issues[0].message, "key")];
  if (issue.input === undefined && issue.code !== "custom") {
    return [new ScenarioError(path.slice(0, -1), `the key "${path.at(-1)}" is missing`)];
  }
  if (issue.code !== "invalid_union" || issue.errors.length === 0)
    return [new ScenarioError(path, issue.message)];
  // Of the alternatives, the one that was meant is of the right kind and has the fewest faults.
  const [meant] = issue.errors
    .filter((issues) => kindsWanted(issues).length === 0)
    .sort((a, b) => a.length - b.length);
  if (meant) return meant.flatMap((inner) => faultsOf(inner, path));
  const wanted = new Set(issue.errors.flatMap(kindsWanted));
  if (wanted.has(KINDS.number) && wanted.has(KINDS.string) && wanted.delete(KINDS.boolean)) {
    wanted.delete(KINDS.string);
    wanted.add("an expression");
  }
  return [new ScenarioError(path, mismatch([...wanted], issue.input))];
}

/** What an alternative would have taken, if it failed because the value as a whole is of another kind. */
function kindsWanted(issues: readonly Issue[]): string[] {
  const [issue] = issues;
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_type") return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map(String);
  if (issue.code !== "invalid_union") return [];
  const inner = issue.errors.map(kindsWanted);
  return inner.every((kinds) => kinds.length > 0) ? inner.flat() : [];
}

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "unrecognized_keys":
      return unknownName("key", issue.keys[0], keysOf(issue.inst));
    case "invalid_type":
      return mismatch([KINDS[issue.expected] ?? issue.expected], issue.input);
    case "invalid_value":
      if (typeof issue.input === "string" && issue.values.some((value) => typeof value === "string"))
        return unknownName("choice", issue.input, issue.values.map(String));
      return mismatch(issue.values.map(String), issue.input);
    case "too_small":
    case "too_big": {
      const bound = issue.code === "too_small" ? `at least ${issue.minimum}` : `at most ${issue.maximum}`;
      if (Array.isArray(issue.input)) return `expected a list of ${bound}, but found ${issue.input.length}`;
      return issue.input === "" ? "this may not be empty" : undefined;
    }
    default:
      return undefined;
  }
}

/** Those that a map may have: an object's own, or a record's choices. */
function keysOf(schema: unknown): string[] {
  const { shape, keyType } = schema as { shape?: object; keyType?: { options?: string[] } };
  return shape ? Object.keys(shape) : (keyType?.options ?? []);
}

function mismatch(wanted: readonly string[], found: unknown): string {
  const advice = adviceOn(wanted, found);
  return `expected ${wanted.join(" or ")}, but found ${show(found)}${advice ? `: ${advice}` : ""}`;
}

/** The slip in YAML that most likely gave a value of the wrong kind. */
function adviceOn(wanted: readonly string[], found: unknown): string | undefined {
  const wants = (...kinds: string[]): boolean => kinds.some((kind) => wanted.includes(KINDS[kind]));
  if (found === null && wants("string")) return 'give a value; one that starts with "#" needs quotes';
  if (found === null && wants("object", "record", "array") && !wants("number")) return UNINDENTED;
  if (typeof found === "string" && wants("object", "record") && /^\S+?(:\S|\s*=)/.test(found))
    return 'write "key: value", with a colon and a space';
  if (typeof found === "number" && Number.isFinite(found) && wants("string")) return "put it in quotes";
  if (typeof found === "string" && wanted.includes(found)) return "take the quotes off";
  if (isMap(found) && wants("array")) return 'start each item with "- "';
  return undefined;
}

function show(value: unknown): string {
  if (value === null) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a map";
  return typeof value === "string" ? `"${value}"` : String(value);
}
