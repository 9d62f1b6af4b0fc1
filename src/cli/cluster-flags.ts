import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../core/errors.ts";
import { checkSbatchOption } from "../studies/executors/slurm/queue.ts";

const HEADING = "On a cluster:";

function filled(text: string): string {
  if (text.trim() === "") throw new InvalidArgumentError("It must not be empty.");
  return text;
}

function sbatchOptions(option: string, earlier: string[] = []): string[] {
  checkSbatchOption(option);
  return [...earlier, option];
}

/** `count` reads a whole number from 1 up. */
export function withClusterFlags(command: Command, count: (text: string) => number): Command {
  const ofSlurm = [
    new Option("--partition <name>", "Slurm's partition").argParser(filled),
    new Option("--account <name>", "the account that is charged").argParser(filled),
    new Option("--time-limit <time>", "for each task, such as 30 (minutes) or 2:00:00").argParser(filled),
    new Option("--max-tasks <n>", "the most tasks in the queue at a time (default: 100)").argParser(count),
    new Option("--runs-per-task <n>", "the size of a batch (default: an even share, up to 1000)").argParser(
      count,
    ),
    new Option("--sbatch <option>", "a further option, as in --sbatch=--mem=4G (repeatable)").argParser(
      sbatchOptions,
    ),
  ];
  const executor = new Option("--executor <name>", "where the runs happen (default: threads)");
  for (const option of [executor.choices(["threads", "slurm"]), ...ofSlurm])
    command.addOption(option.helpGroup(HEADING));

  return command.hook("preAction", (own) => {
    const idle = ofSlurm.find((option) => own.getOptionValue(option.attributeName()) !== undefined);
    if (idle && own.getOptionValue("executor") !== "slurm")
      throw new InputError(`${idle.long} has no effect without --executor slurm`);
  });
}
