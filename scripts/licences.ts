import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The folder of the package that a file belongs to, unless the file is our own. */
export function packageOf(file: string): string | undefined {
  return /^\0?((.*\/)?node_modules\/(@[^/]+\/)?[^/]+)/.exec(file)?.[1];
}

/** The licences of the packages in some folders, as Markdown. */
export function noticesOf(folders: Iterable<string>): string {
  const notice = (folder: string): string => {
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `## ${name} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
  };
  return [...new Set(folders)].map(notice).sort().join("\n");
}
