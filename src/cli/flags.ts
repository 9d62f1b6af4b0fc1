import { type Command, InvalidArgumentError } from "commander";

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

/** A bare number becomes one, so that it stands as a number in the resolved scenario. */
function numberOrText(text: string): number | string {
  return /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?\s*$/i.test(text) ? Number(text) : text;
}

function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function assignments<T>(
  read: (text: string) => T,
): (text: string, earlier?: Record<string, T>) => Record<string, T> {
  return (text, earlier) => {
    const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*)$/s.exec(text) ?? [];
    if (!name) throw new InvalidArgumentError('Give a name, "=" and a value.');
    return { ...earlier, [name]: read(value) };
  };
}

export function withPlugins(command: Command): Command {
  return command.option(
    "--plugin <file>",
    "a module whose exports are further systems (repeatable)",
    repeated,
  );
}

export function withRunFlags(command: Command): Command {
  return withPlugins(command)
    .option("--variant <name>", "lay a variant over the scenario (repeatable)", repeated)
    .option("--set <name=value>", "give a parameter a value (repeatable)", assignments(numberOrText))
    .option("--seed <n>", "the seed of the random numbers", wholeNumber(0))
    .option("--until <time>", "when the run ends", numberOrText)
    .option("--record <interval>", "the time between rows of the series", numberOrText)
    .option("--observe <name=expression>", "record a further observable (repeatable)", assignments(String))
    .option("--threads <n>", "the workers of a study (default: one for each core)", wholeNumber(1))
    .option("--out <folder>", "where results go (default: a new folder under results/)")
    .option("--force", "replace the results that --out already holds");
}

export function withCheckpoints(command: Command): Command {
  return command.option("--checkpoint-every <seconds>", "wall time between checkpoints", seconds, 60);
}
