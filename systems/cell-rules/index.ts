import { unknownName } from "../../src/core/errors.ts";
import { type CellRule, readCellRules, responseName } from "../../src/io/readers/cell-rules.ts";
import type { TextTable } from "../../src/io/readers/text-table.ts";
import type { Data } from "../../src/model/loading/overlay.ts";
import { fail } from "../../src/model/settings.ts";
import { defineSystem } from "../../src/model/system.ts";
import { responseText } from "./response.ts";
import { type CellRulesSettings, cellRulesSchema } from "./schema.ts";
import { keyLike, Vocabulary } from "./signals.ts";

/** The Hill responses of a PhysiCell rules file, written out as a definition for each cell type and behaviour. */
export const cellRulesSystem = defineSystem({
  name: "cell rules",
  keys: {
    cell_rules: cellRulesSchema
      .optional()
      .describe("PhysiCell's cell_rules.csv, as definitions named TYPE_BEHAVIOUR"),
  },

  writeOut({ cell_rules: settings }, { data, files }) {
    if (!settings) return [];
    const definitions = files.table(settings.file, (table) => definitionsOf(table, settings, data));
    return [{ key: ["cell_rules"], data: { definitions } }];
  },

  declare(_model, { cell_rules: settings }) {
    if (settings)
      fail(settings, '"cell_rules" stands at the top of the file or in a variant, not in a stage', "key");
  },
});

function definitionsOf(
  table: TextTable,
  settings: CellRulesSettings,
  scenario: Data,
): Record<string, string> {
  const { base = {}, types = {}, signals = {} } = settings;
  const vocabulary = new Vocabulary(scenario, settings);
  const rules = readCellRules(table);
  const typeOf = ({ row, type }: CellRule): string =>
    vocabulary.typeOf(type) ??
    table.fail(row, `the scenario has no cell type "${type}": write "types: { ${type}: TYPE }"`);
  const signalOf = (rule: CellRule): string =>
    vocabulary.signalOf(rule.signal, typeOf(rule)) ??
    table.fail(
      rule.row,
      `"${rule.signal}" is no field, variable or state: write "signals: { ${rule.signal}: EXPRESSION }"`,
    );

  const responses = new Map<string, CellRule[]>();
  for (const rule of rules) {
    const name = responseName(typeOf(rule), rule.behaviour);
    const own = responses.get(name) ?? [];
    own.push(rule);
    responses.set(name, own);
  }

  const words = Object.fromEntries(
    rules
      .flatMap(({ type, signal }) => [type, signal, signal.replace(/^contact with /i, "")])
      .map((word) => [word, true]),
  );
  for (const given of [types, signals]) {
    const idle = Object.keys(given).find((word) => !keyLike(words, word));
    if (idle) fail([given, idle], `no rule speaks of "${idle}"`, "key");
  }
  const stray = Object.keys(base).find((name) => !responses.has(name));
  if (stray) fail([base, stray], unknownName("response", stray, responses.keys()), "key");
  const missing = [...responses.keys()].filter((name) => !Object.hasOwn(base, name));
  if (missing.length > 0)
    fail(
      settings,
      `under "base", give the value with no signal, or false to leave it out, for ${missing.join(", ")}; "intima new NAME --from PhysiCell_settings.xml" does that for you`,
      "key",
    );

  const read = namesIn({ ...scenario, cell_rules: undefined, files: undefined });
  const written = [...responses].flatMap(([name, own]) => {
    const value = base[name];
    if (value === false) return [];
    if (!read.has(name))
      fail(
        value,
        `nothing reads "${name}": use it in a rate or a setting of the cell, or write false`,
        "key",
      );
    return [[name, responseText(own, value.text, signalOf)]];
  });
  return Object.fromEntries(written);
}

function namesIn(data: Data): Set<string> {
  return new Set(
    JSON.stringify(data)
      .replaceAll("\\n", " ")
      .match(/[\p{L}\p{N}_]+/gu),
  );
}
