// Writes the JSON Schema of scenarios beside the built package.
import { writeFileSync } from "node:fs";
import { scenarioJsonSchema } from "../dist/index.js";

writeFileSync("dist/scenario.schema.json", `${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`);
