import { encode } from "fast-png";
import { expect, test } from "vitest";
import { createSimulation } from "../../../entry/api.ts";
import { draftFrom } from "../../../src/cli/drafts.ts";
import { draftText } from "../../../src/io/drafts/draft.ts";
import { readScenarioFile } from "../../../src/io/files/library.ts";
import { workspace } from "../../cli/support.ts";
import { DECAY, sbml } from "../../systems/sbml/support.ts";
import { definition, project } from "./support.ts";

/** Makes a scenario of the first file, and runs it. */
function start(files: Record<string, string | Uint8Array>, options = {}) {
  const { cwd, path } = workspace(files);
  const draft = draftFrom(path(Object.keys(files)[0]), cwd)!;
  const document = readScenarioFile(path("mine.yaml"), undefined, draftText(draft, "mine"));
  const { series } = createSimulation(document, { seed: 1, ...options }).run();
  const last = Object.fromEntries(Object.entries(series).map(([name, values]) => [name, values.at(-1)!]));
  return { last, notes: draft.notes.join("\n") };
}

const rows = (count: number, write: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => write(k)).join("\n");
const apart = (k: number) => `${(k % 20) * 40 - 380},${Math.floor(k / 20) * 40 - 380},0`;

test("a rule acts on a rate, from the base value in the settings", () => {
  const death = '<death><model code="100"><death_rate>0.002</death_rate></model></death>';
  const { last } = start({
    "settings.xml": project([definition("tumor cell", 0, death)]),
    "cells.csv": rows(400, (k) => `${apart(k)},0`),
    "rules.csv": "tumor cell,my drug,increases,apoptosis,0.018,5,2,0",
  });
  // At its half-max the drug gives 0.01 /min, for 100 min. The binomial deviation is 9.6.
  expect(Math.abs(last.live_tumor_cell - 400 / Math.E)).toBeLessThan(30);
  expect(last.live_tumor_cell + last.dead).toBe(400);
});

test("a definition inherits its cycle, and a column gives single cells their own rates", () => {
  const cycle = `<cycle code="7"><phase_durations><duration index="0" fixed_duration="true">10</duration>
    <duration index="1" fixed_duration="true">30</duration></phase_durations></cycle>`;
  const { last } = start({
    "settings.xml": project([
      definition("stem", 0, cycle),
      '<cell_definition name="kin" ID="1" parent_type="stem"/>',
    ]),
    "cells.csv": "x,y,z,type,necrosis\n0,0,0,kin,skip\n200,0,0,stem,9e9\n900,0,0,stem",
    "rules.csv": "// none yet",
  });
  expect(last).toMatchObject({ live_kin: 4, live_stem: 0, dead: 1 });
});

test("an attacker does damage at its mean rate, and secretion tends to its target", () => {
  const attack = `<cell_interactions><attack_rates><attack_rate name="prey">0.1</attack_rate></attack_rates>
    <attack_damage_rate>2</attack_damage_rate><attack_duration>30</attack_duration></cell_interactions>
    <secretion><substrate name="my drug"><secretion_rate>100</secretion_rate><secretion_target>9</secretion_target></substrate></secretion>`;
  const { last } = start(
    {
      "settings.xml": project([definition("prey", 0), definition("T cell", 1, attack)]),
      "cells.csv": "x,y,z,type,is_movable\n0,0,0,prey,0\n15,0,0,T cell,0",
      "rules.csv": "prey,damage,increases,apoptosis,1,1e6,8,0",
    },
    { observe: { harm: "sum(damage, prey)", peak: "max(my_drug)" } },
  );
  expect(last.harm).toBeCloseTo(2 * 0.75 * 100, 6);
  expect(last.peak).toBeCloseTo(9, 6);
});

test("what is left out is said", () => {
  const { notes } = start({
    "settings.xml": project([
      definition("a", 0, "<mechanics><attachment_rate>1</attachment_rate></mechanics>"),
    ]),
    "cells.csv": "0,0,0,0\n900,0,0,0",
    "rules.csv": "a,intracellular my drug,increases,apoptosis,1,1,1,0\na,time,increases,fuse to a,1,1,1,0",
  });
  for (const part of ["springs", "1 of the listed cells", 'signal "intracellular my drug"', '"fuse to a"'])
    expect(notes).toContain(part);
});

const labels = encode({
  width: 12,
  height: 6,
  channels: 1,
  data: Uint8Array.from({ length: 72 }, (_, k) => 1 + Number(k % 12 > 5)),
});
test.each([
  ["cells.csv", "x;y;z;type;custom:GFP\n-5,5;0;0;T cell;3\n40;0;7;2;4", "sum(GFP)", 7],
  ["start.piff", "1 Light 0 5 0 5 0 0\n2 Dark-1 6 11 0 5 0 0", "count(Dark_1)", 1],
  ["labels.png", labels, "count(cell)", 2],
  ["decay.xml", sbml(DECAY), "A + B", 3],
])("%s alone gives a scenario that runs", (name, contents, seen, expected) => {
  expect(start({ [name]: contents }, { observe: { seen } }).last.seen).toBeCloseTo(expected, 9);
});

test("rules alone point to their settings", () => {
  expect(() => start({ "rules.csv": "a,time,increases,apoptosis,1,1,1,0" })).toThrow(/PhysiCell_settings/);
});
