import { type Command, InvalidArgumentError } from "commander";
import { readCarried } from "../io/files/input.ts";
import { withClusterFlags } from "./cluster-flags.ts";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (text.trim() === "" || !Number.isSafeInteger(value) || value < least)
      throw new InvalidArgumentError(`Give a whole number from ${least} up.`);
    return value;
  };
}

function seconds(text: string): number {
  if (text.trim() === "" || !(Number(text) >= 0)) throw new InvalidArgumentError("Give a number of seconds.");
  return Number(text);
}

function pixels(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 200 || Number(text) > 4000)
    throw new InvalidArgumentError("Give a whole number from 200 to 4000.");
  return Number(text);
}

function region(text: string): number[] {
  const ends = text
    .split(",")
    .map(numberOrText)
    .filter((end) => typeof end === "number");
  if (ends.length !== 4 || text.split(",").length !== 4)
    throw new InvalidArgumentError("Give four numbers in the model's unit of length, such as 0,100,0,50.");
  return ends;
}

/** A bare number becomes one, so that it stands as a number in the resolved scenario. */
export function numberOrText(text: string): number | string {
  return /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?\s*$/i.test(text) ? Number(text) : text;
}

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function assignments<T>(
  read: (text: string) => T,
): (text: string, earlier?: Record<string, T>) => Record<string, T> {
  return (text, earlier) => {
    const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError('Give a name, "=" and a value.');
    return { ...earlier, [name]: read(value) };
  };
}

/** Names, separated by commas or given one flag at a time. */
export function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((name) => name.trim())];
}

export function decimal(text: string): number {
  const value = numberOrText(text);
  if (typeof value !== "number") throw new InvalidArgumentError("Give a number.");
  return value;
}

export function decimals(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...text.split(",").map(decimal)];
}

/** `a,b` for parameters with distributions or ranges of their own; `a=TEXT` for one with another. */
export function variables(
  text: string,
  earlier: Record<string, string | null> = {},
): Record<string, string | null> {
  const bare = (): Record<string, null> => Object.fromEntries(names(text).map((name) => [name, null]));
  const added = text.includes("=") ? assignments(String)(text) : bare();
  const twice = Object.keys(added).find((name) => Object.hasOwn(earlier, name));
  if (twice !== undefined) throw new InvalidArgumentError(`"${twice}" is given twice.`);
  return { ...earlier, ...added };
}

export function withPlugins(command: Command): Command {
  return command.option(
    "--plugin <file>",
    "a module whose exports are further systems (repeatable)",
    repeated,
  );
}

export function withModelFlags(command: Command): Command {
  return command
    .option("--variant <name>", "lay a variant over the scenario (repeatable)", repeated)
    .option("--set <name=value>", "give a parameter a value (repeatable)", assignments(numberOrText))
    .option("--seed <n>", "the seed of the random numbers", wholeNumber(0))
    .option("--until <time>", "when the run ends", numberOrText)
    .option("--record <interval>", "the time between rows of the series", numberOrText)
    .option("--observe <name=expression>", "record a further observable (repeatable)", assignments(String))
    .option(
      "--file <name=path>",
      "use your own file for one that the scenario names (repeatable)",
      assignments(readCarried),
    )
    .hook("preAction", (own) => void own.setOptionValue("files", own.getOptionValue("file")));
}

export function withRunFlags(command: Command): Command {
  return withModelFlags(withPlugins(command))
    .option(
      "--threads <n>",
      "threads for a run, or workers for a study (default: one for each core)",
      wholeNumber(1),
    )
    .option("--out <folder>", "where results go (default: a new folder under results/)")
    .option("--force", "replace the results that --out already holds")
    .option("--no-report", "do not write report.html");
}

export function withManyRunsFlags(command: Command): Command {
  return withClusterFlags(withRunFlags(command), wholeNumber(1));
}

export function withStudyFlags(command: Command): Command {
  return withManyRunsFlags(command)
    .option("--study <name>", "start from one of the scenario's own studies")
    .option("--series", "write the whole series of every run to series.csv");
}

export function withPictures(command: Command): Command {
  return command
    .option("--png", "draw each frame into pictures/")
    .option("--gif", "draw the frames into animation.gif")
    .option("--field <name>", 'the field to show, or "none" (default: the first)')
    .option("--colour-by <property>", "what the cells' colours show (default: their state)")
    .option("--map <name>", "the field's colours: viridis, magma, cividis, grey or diverging")
    .option("--log", "colour the field by its logarithm")
    .option("--no-log", "colour it linearly, whatever the scenario asks for")
    .option("--region <x0,x1,y0,y1>", "show only this part of the domain", region)
    .option("--width <pixels>", "the width of PNG and GIF pictures (default: 1080)", pixels);
}

export function withSingleRunFlags(command: Command): Command {
  return withPictures(withRunFlags(command))
    .option("--checkpoint-every <seconds>", "wall time between checkpoints", seconds, 60)
    .option("--profile", "say where the time went");
}
