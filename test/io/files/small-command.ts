// The commands run and resume with a few systems. Bundled, they start in a fraction of the package's time.
import { main } from "../../../src/cli/main.ts";
import { eventsSystem } from "../../../systems/events/index.ts";
import { fieldsSystem } from "../../../systems/fields/index.ts";
import { globalsSystem } from "../../../systems/globals/index.ts";
import { handoverSystem } from "../../../systems/handover/index.ts";
import { noiseSystem } from "../../../systems/noise/index.ts";

const builtInSystems = async () => [fieldsSystem, globalsSystem, handoverSystem, noiseSystem, eventsSystem];
main(process.argv.slice(2), { builtInSystems, library: "" } as never).then((code) => {
  process.exitCode = code;
});
