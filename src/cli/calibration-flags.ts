import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "commander";
import { readCarried } from "../io/files/input.ts";
import type { CarriedFile } from "../io/readers/carried-file.ts";
import { assignments, names, numberOrText, variables, wholeNumber, withStudyFlags } from "./flags.ts";

export interface NamedFile {
  name?: string;
  file: CarriedFile;
}

/** `PATH` or `NAME=PATH`. */
function tables(text: string, earlier: NamedFile[] = []): NamedFile[] {
  const [, name, path = text] = (existsSync(text) ? null : /^([^=]+)=(.+)$/s.exec(text)) ?? [];
  return [...earlier, { name, file: readCarried(path) }];
}

/** `NAME=VALUE`, where the name may have spaces and may come again. */
function lists<T>(
  read: (text: string) => T,
): (text: string, earlier?: Record<string, T[]>) => Record<string, T[]> {
  return (text, earlier = {}) => {
    const [, name, value] = /^\s*([^=]*[^=\s])\s*=\s*(\S.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError('Give a name, "=" and a value.');
    return { ...earlier, [name]: [...(Object.hasOwn(earlier, name) ? earlier[name] : []), read(value)] };
  };
}

/** One value for all outputs, or `OUTPUT=VALUE` for each. */
function byOutput(text: string, earlier?: string | Record<string, string>): string | Record<string, string> {
  if (typeof earlier === "string" || (earlier && !text.includes("=")))
    throw new InvalidArgumentError("Give one value for all outputs, or OUTPUT=VALUE for each.");
  return text.includes("=") ? assignments(String)(text, earlier) : text;
}

export function withCalibrationFlags(command: Command): Command {
  return withStudyFlags(command)
    .option(
      "--data <[name=]file>",
      "a table of measurements; several are several experiments (repeatable)",
      tables,
    )
    .option(
      "--fit <name[=prior]>",
      'what to fit, as in a,b or k=0..1 or "k=normal(1, 0.2)" (repeatable)',
      variables,
    )
    .option(
      "--columns <name=heading>",
      "the column of t, an output or a parameter (repeatable)",
      lists(String),
    )
    .option("--where <heading=value>", "keep only the rows with this value (repeatable)", lists(numberOrText))
    .option("--noise <[output=]sd>", "the sd of a reading, or its prior (default: inferred)", byOutput)
    .option("--compare <[output=]how>", "value, log or correlation (default: value)", byOutput)
    .option("--each <names>", "fit these to each experiment apart", names)
    .option("--derive <name=expression>", "also report an expression of the parameters", assignments(String))
    .option("--prior <file>", "start from the posterior.csv of an earlier calibration", (path) =>
      readCarried(path),
    )
    .option("--carry <how>", "take that posterior as joint, independent or fixed")
    .option("--method <name>", "smc or least-squares (default: smc)")
    .option("--particles <n>", "the draws from the posterior (default: 800)", wholeNumber(1))
    .option("--replicates <n>", "the runs of a random model for each set of values", wholeNumber(1))
    .option("--emulate", "sample on an emulator (default: if the model has space or is random)")
    .option("--no-emulate", "run the model for every particle")
    .option("--points <n>", "the sets of values in each wave of the emulator", wholeNumber(1))
    .option("--starts <n>", "the starting points of least squares (default: 3)", wholeNumber(1))
    .option("--gradients", "let least squares use the reverse pass (default: from 10 unknowns on)")
    .option("--no-gradients", "use differences alone")
    .option("--draws <n>", "the runs behind the bands and scores", wholeNumber(1))
    .option("--cross-validate <what>", "leave out replicates, experiments or times in turn")
    .option("--first-reading <parameter>", "start each such prediction from its first reading");
}
