import { listLibrary, readScenarioFile } from "../../io/files/library.ts";
import type { Installation, Report } from "../context.ts";
import { aligned } from "../terminal.ts";

export async function execute({ library }: Installation): Promise<Report> {
  const scenarios = listLibrary(library).map((entry) => {
    const { about = "", variants = {} } = readScenarioFile(entry.path).data as {
      about?: string;
      variants?: object;
    };
    return { ...entry, about: about.split("\n")[0], variants: Object.keys(variants) };
  });
  const rows = scenarios.flatMap(({ name, subject, about, variants }, k) => [
    ...(subject === scenarios[k - 1]?.subject ? [] : [[subject]]),
    [`  ${name}`, about],
    ...(variants.length > 0 ? [["", `variants: ${variants.join(", ")}`]] : []),
  ]);
  return { json: { scenarios }, text: aligned(rows, "").join("\n") };
}
