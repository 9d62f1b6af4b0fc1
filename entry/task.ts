import { loadCommand } from "./load-command.ts";

await loadCommand().performTask(process.argv[2]);
