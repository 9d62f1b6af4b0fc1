// The thread on which a command runs its models.
import { adoptTerminal } from "../src/cli/supervisor.ts";
import { loadCommand } from "./load-command.ts";

adoptTerminal();
loadCommand()
  .main(process.argv.slice(2))
  .then((exitCode) => {
    process.exitCode = exitCode;
  });
