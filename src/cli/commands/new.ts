import { writeFileSync } from "node:fs";
import { basename, extname } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../../core/errors.ts";
import { causeOf, readText } from "../../io/files/disk.ts";
import { findScenario } from "../../io/files/library.ts";
import type { CommonFlags, Installation, Report } from "../context.ts";
import { STARTER } from "../starter.ts";

interface Flags extends CommonFlags {
  from?: string;
}

export async function execute(installation: Installation, { from }: Flags, given: string): Promise<Report> {
  const file = extname(given) === "" ? `${given}.yaml` : given;
  if (!/\.ya?ml$/i.test(file)) throw new InputError(`a new scenario is YAML, so ${file} should end in .yaml`);
  const original = from === undefined ? STARTER : readText(findScenario(from, installation.library));
  const name = stringify({ name: basename(file, extname(file)) }).trim();
  const body = original.replace(/^# yaml-language-server:.*\n/m, "").replace(/^name:.*$/m, () => name);
  try {
    writeFileSync(file, `# yaml-language-server: $schema=${installation.schema.href}\n${body}`, {
      flag: "wx",
    });
  } catch (error) {
    throw new InputError(`cannot write ${file}: ${causeOf(error)}`);
  }
  return { json: { file }, text: `Wrote ${file}. Edit it, and then: intima run ${file}` };
}
