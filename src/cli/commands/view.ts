import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { causeOf, writeWhole } from "../../io/files/disk.ts";
import { FILES, ResultFolder } from "../../io/files/folder.ts";
import { filesBeside, findScenario, listLibrary, readScenarioText } from "../../io/files/library.ts";
import { OPENING_FILE, type Opening, REPLAY_FOLDER } from "../../io/opening.ts";
import { Simulation } from "../../model/simulation.ts";
import type { Installation, Report, RunFlags } from "../context.ts";
import { loadScenario, loadSystems } from "../loading.ts";
import { fileWithin, type Site, serve, urlOf } from "../server.ts";
import { tell } from "../terminal.ts";
import { warnOfIdleParameters, warnOfRequirements } from "../warnings.ts";

interface Flags extends RunFlags {
  file?: unknown;
  port?: number;
  open: boolean;
  export?: string;
}

const MODEL_FLAGS = ["variant", "set", "seed", "until", "record", "observe", "file"] as const;

export async function execute(installation: Installation, flags: Flags, given?: string): Promise<Report> {
  if (!existsSync(join(installation.viewer, "index.html")))
    throw new InputError('the viewer has not been built: run "npm run build"');
  const site = { assets: installation.viewer, ...(await contentsFor(installation, flags, given)) };
  if (flags.export !== undefined) {
    if (flags.port !== undefined) throw new InputError("--export starts no server, so it takes no --port");
    await exportSite(site, flags.export);
    return {
      json: { folder: flags.export },
      text: `The viewer is in ${flags.export}. Any web host can serve it.`,
    };
  }
  const url = urlOf(await serve(site, flags.port ?? 0));
  if (flags.open && process.stdout.isTTY) {
    const apologise = (): void => tell("note", "no browser opened: paste the address into one");
    const { default: open } = await installation.importModule<typeof import("open")>("open");
    open(url).then((opener) => opener.on("error", apologise), apologise);
  }
  return { json: { url }, text: `The viewer is at ${url} (Ctrl-C stops it)` };
}

async function contentsFor(
  installation: Installation,
  flags: Flags,
  given?: string,
): Promise<Omit<Site, "assets">> {
  if (given !== undefined && !namesFolder(given, installation)) {
    const loaded = await loadSystems(installation, {});
    const { variant, set, seed, until, record, observe, files } = flags;
    const overrides = { variant, set, until, record, observe, files };
    // Building the model here turns bad input into the usual message and exit code.
    const simulation = new Simulation(loadScenario(installation, given, loaded, overrides), { seed });
    warnOfIdleParameters(overrides, simulation.parameters());
    warnOfRequirements(simulation.warnings);
    const path = findScenario(given, installation.library);
    const name = basename(path, extname(path));
    const opening = (): Opening => ({
      setup: {
        name,
        text: readScenarioText(path),
        files: filesBeside(path, loaded.systems, installation.library),
        overrides,
        seed,
      },
    });
    return { opening };
  }
  const idle = MODEL_FLAGS.find((flag) => flags[flag] !== undefined);
  if (idle) throw new InputError(`--${idle} needs a scenario to act on`);
  if (given === undefined) return { opening: () => ({}) };
  const { kind } = new ResultFolder(given).readManifest();
  if (kind !== "run")
    throw new InputError(`${given} holds the results of "${kind}"; only a single run can be replayed`);
  return { opening: () => ({ replay: true }), results: given };
}

/** A folder that shares its name with a library scenario is meant only if it holds results. */
function namesFolder(given: string, { library }: Installation): boolean {
  if (!existsSync(given) || !statSync(given).isDirectory()) return false;
  return existsSync(join(given, FILES.manifest)) || !listLibrary(library).some(({ name }) => name === given);
}

async function exportSite({ assets, opening, results }: Site, folder: string): Promise<void> {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make the folder ${folder}: ${causeOf(error)}`);
  }
  if (readdirSync(folder).length > 0)
    throw new InputError(`${folder} is not empty: choose another for --export`);
  cpSync(assets, folder, { recursive: true });
  writeWhole(join(folder, OPENING_FILE), JSON.stringify(opening()));
  if (results === undefined) return;
  const frames = existsSync(join(results, FILES.frames)) ? readdirSync(join(results, FILES.frames)) : [];
  const { manifest, scenario, series, collection } = FILES;
  for (const name of [
    manifest,
    scenario,
    series,
    collection,
    ...frames.map((file) => join(FILES.frames, file)),
  ]) {
    const [from, to] = [await fileWithin(results, name), join(folder, REPLAY_FOLDER, name)];
    if (from === undefined) continue;
    mkdirSync(dirname(to), { recursive: true });
    copyFileSync(from, to);
  }
}
