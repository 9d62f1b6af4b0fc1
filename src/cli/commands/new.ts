import { writeFileSync } from "node:fs";
import { basename, dirname, extname } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../../core/errors.ts";
import { draftText } from "../../io/drafts/draft.ts";
import { causeOf } from "../../io/files/disk.ts";
import { findScenario } from "../../io/files/library.ts";
import type { CommonFlags, Installation, Report } from "../context.ts";
import { draftFrom, movedScenario } from "../drafts.ts";
import { STARTER } from "../starter.ts";

interface Flags extends CommonFlags {
  from?: string;
}

export async function execute(installation: Installation, { from }: Flags, given: string): Promise<Report> {
  const file = extname(given) === "" ? `${given}.yaml` : given;
  if (!/\.ya?ml$/i.test(file)) throw new InputError(`a new scenario is YAML, so ${file} should end in .yaml`);
  const name = basename(file, extname(file));
  const path = from === undefined ? undefined : findScenario(from, installation.library);
  const draft = path === undefined ? undefined : draftFrom(path, dirname(file));
  const body = draft
    ? draftText(draft, name)
    : renamed(path === undefined ? STARTER : movedScenario(path, dirname(file)), name);
  try {
    writeFileSync(file, `# yaml-language-server: $schema=${installation.schema.href}\n${body}`, {
      flag: "wx",
    });
  } catch (error) {
    throw new InputError(`cannot write ${file}: ${causeOf(error)}`);
  }
  const notes = draft?.notes ?? [];
  const lines = [`Wrote ${file}. Edit it, and then: intima run ${file}`, ...notes.map((note) => `- ${note}`)];
  return { json: { file, notes }, text: lines.join("\n") };
}

function renamed(text: string, name: string): string {
  return text
    .replace(/^# yaml-language-server:.*\n/m, "")
    .replace(/^name:.*$/m, () => stringify({ name }).trim());
}
