import { workerData } from "piscina";
import { loadCommand } from "./load-command.ts";

export default await loadCommand().batchRunner(workerData);
