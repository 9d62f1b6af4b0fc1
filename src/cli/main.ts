import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../core/errors.ts";
import { VERSION } from "../model/version.ts";
import { withCalibrationFlags } from "./calibration-flags.ts";
import { EXIT_BAD_INPUT, EXIT_FAILED, type Installation, Interruption, type Report } from "./context.ts";
import {
  decimal,
  wholeNumber,
  withManyRunsFlags,
  withModelFlags,
  withPictures,
  withPlugins,
  withSingleRunFlags,
  withStudyFlags,
} from "./flags.ts";
import { withEnsembleFlags, withSensitivityFlags, withSweepFlags } from "./sampling-flags.ts";

/** The module of a command. `never` lets each one name the flags that are declared for it below. */
interface CommandModule {
  execute(installation: Installation, flags: never, ...operands: string[]): Promise<Report>;
}

const SCENARIO = "a library name or the path of a scenario file";

/** Runs the command line and returns the exit code. */
export async function main(args: readonly string[], installation: Installation): Promise<number> {
  const wantsJson = args.includes("--json");
  let report: Report | undefined;
  try {
    const program = describeProgram(async (load, command) => {
      report = await (await load()).execute(installation, command.opts() as never, ...command.args);
    });
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
  } catch (error) {
    report = reportError(error);
  }
  if (!report) return 0;
  const output = wantsJson ? JSON.stringify(report.json) : report.text;
  if (output !== "") process.stdout.write(`${output}\n`);
  return report.exitCode ?? 0;
}

/** Each command's module is loaded only when it is called. */
function describeProgram(
  perform: (load: () => Promise<CommandModule>, command: Command) => Promise<void>,
): Command {
  const program = new Command("intima")
    .description("Simulate cells, fields and blood flow together.")
    .version(VERSION)
    .exitOverride();
  const add = (name: string, description: string, load: () => Promise<CommandModule>): Command => {
    const command = program.command(name).description(description);
    return command.option("--json", "print one JSON object").action(() => perform(load, command));
  };

  withSingleRunFlags(add("run", "run a scenario once", () => import("./commands/run.ts")))
    .argument("<scenario>", SCENARIO)
    .option("--frames <n>", "about how many VTK frames follow the first; 0 for none", wholeNumber(0));
  withSingleRunFlags(
    add("resume", "continue a run from its checkpoint", () => import("./commands/resume.ts")),
  ).argument("<folder>", "the result folder of a run");
  withEnsembleFlags(
    add("ensemble", "repeat a run with other seeds and draws", () => import("./commands/ensemble.ts")),
  ).argument("<scenario>", SCENARIO);
  withSweepFlags(
    add("sweep", "run a scenario over many parameter values", () => import("./commands/sweep.ts")),
  ).argument("<scenario>", SCENARIO);
  withSensitivityFlags(
    add("sensitivity", "find the parameters that matter", () => import("./commands/sensitivity.ts")),
  ).argument("<scenario>", SCENARIO);
  withCalibrationFlags(
    add("calibrate", "fit parameters to data", () => import("./commands/calibrate.ts")),
  ).argument("<scenario>", SCENARIO);
  withStudyFlags(
    add("optimize", "find the controls that make a cost least", () => import("./commands/optimize.ts")),
  )
    .argument("<scenario>", SCENARIO)
    .option("--method <name>", "adjoint, differences or evolution (default: adjoint if the model has one)")
    .option("--runs <n>", "for evolution, the most runs (default: 2000 in a random model)", wholeNumber(1))
    .option("--replicates <n>", "the seeds of a generation (default: 2, and more as needed)", wholeNumber(1))
    .option("--fresh-seeds <n>", "the seeds on which its result is judged (default: 64)", wholeNumber(2))
    .option("--iterations <n>", "the most iterations (default: 2000)", wholeNumber(0))
    .option("--tolerance <share>", "on the gain that is left (default: 0.001)", decimal);
  withManyRunsFlags(
    add("verify", "run the checks written in a scenario", () => import("./commands/verify.ts")),
  )
    .argument("<scenario>", SCENARIO)
    .option("--quick", "only the groups marked quick")
    .option("--only <text>", "only the groups whose name holds this text");
  withPlugins(
    add("check", "validate a file and say what it holds", () => import("./commands/check.ts")),
  ).argument("<file>", "a scenario, a file of data, a checkpoint or a result folder");
  withPictures(add("draw", "make pictures of a finished run", () => import("./commands/draw.ts"))).argument(
    "<folder>",
    "the result folder of a run",
  );
  withModelFlags(add("view", "watch and steer a model in the browser", () => import("./commands/view.ts")))
    .argument("[scenario]", `${SCENARIO}, or a result folder to replay; without one, the gallery`)
    .option("--port <n>", "the port to listen on (default: any free one)", wholeNumber(0))
    .option("--no-open", "only print the address")
    .option("--export <folder>", "write the page as static files, for any web host");
  add("list", "show the scenario library", () => import("./commands/list.ts"));
  add("new", "write a scenario to start from", () => import("./commands/new.ts"))
    .argument("<name>", "the file to write; .yaml is added if it has no extension")
    .option(
      "--from <file>",
      "a scenario to copy, or PhysiCell settings, cells, PIFF, labels or SBML to start from",
    );
  return program;
}

function reportError(error: unknown): Report | undefined {
  const failure = (message: string, exitCode: number): Report => ({
    json: { error: message },
    text: "",
    exitCode,
  });
  if (error instanceof CommanderError) {
    // Commander has printed its message, or the help that was asked for.
    return error.exitCode === 0 ? undefined : failure(error.message.replace(/^error: /, ""), EXIT_BAD_INPUT);
  }
  if (error instanceof Interruption) return failure(error.message, error.exitCode);
  const { message = String(error), stack = message, syscall } = error as NodeJS.ErrnoException;
  const isExpected = error instanceof InputError || error instanceof RunError || syscall !== undefined;
  // Anything else is a fault in Intima or in a plugin, and its stack is what a report needs.
  process.stderr.write(`error: ${isExpected ? message : stack}\n`);
  return failure(message, error instanceof InputError ? EXIT_BAD_INPUT : EXIT_FAILED);
}
