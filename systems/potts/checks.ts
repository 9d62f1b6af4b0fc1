import { fail } from "../../src/model/settings.ts";
import type { Cells } from "../cells/cells.ts";
import { labelOf } from "../cells/types.ts";
import type { Potts } from "./potts.ts";
import { energyKeys, type PottsSettings, seedKeys } from "./schema.ts";
import { TermSettings } from "./term-settings.ts";

/** Refuses Potts settings on other bodies and the reverse, and a lattice or a Potts type without the other. */
export function refuseMisplacedKeys(cells: Cells | undefined, settings: PottsSettings | undefined): void {
  const types = cells?.types ?? [];
  if (settings && !types.some((type) => type.bodyName === "potts"))
    fail(settings, 'no cell lives on this lattice: give a type "body: potts"', "key");
  for (const type of types) {
    const sections = [type.settings, ...type.states.map((state) => state.settings)];
    if (type.bodyName !== "potts") {
      const reason = `this is for a potts body, but ${type.name} is a ${type.bodyName}`;
      if (seedKeys.read(type.settings).placed_as) fail([type.settings, "placed_as"], reason, "key");
      for (const section of sections)
        if (energyKeys.read(section).energy) fail([section, "energy"], reason, "key");
      continue;
    }
    const namesake = [type, ...type.states].find(({ name }) => name === "medium");
    if (namesake)
      fail(
        namesake.settings,
        '"medium" stands for the free sites of the lattice: choose another name',
        "key",
      );
    if (!settings)
      fail(
        [type.settings, "body"],
        'a potts body needs a "potts" section, with a temperature and contact energies',
      );
    for (const { divide } of sections.flatMap((section) => section.transitions ?? [])) {
      if (divide !== true && divide?.separation)
        fail(divide.separation, "a potts body is cut in two where it lies, so it has no separation", "key");
    }
  }
}

export function requireSizeTerm(potts: Potts): void {
  const held = ["size", "frozen"].flatMap((key) =>
    [...new TermSettings(potts, key, "always").users.values()].flat(),
  );
  const loose = potts.states.find((state) => !held.includes(state));
  if (!loose) return;
  const advice = 'add "energy: { size: 2 }", or another strength, to it or to "potts"';
  fail(loose.type.settings, `nothing holds ${labelOf(loose)} to its size: ${advice}`, "key");
}

/** Compares what is stored for each cell with a count over the whole lattice. */
export function findMiscount(potts: Potts): string | undefined {
  const { lattice, walls, cells } = potts;
  const counts = new Int32Array(cells.entities.extent);
  lattice.forEachSite((site) => counts[lattice.owners[site]]++);
  for (const entity of potts.all()) {
    const sites = lattice.sitesOf(entity);
    const cell = `cell ${cells.cell.id[entity]}`;
    const isWhole = sites.length === counts[entity] && sites.every((site) => lattice.owners[site] === entity);
    if (!isWhole || sites.length !== lattice.cells.sites[entity])
      return `${cell} has ${counts[entity]} sites, but ${lattice.cells.sites[entity]} are on record`;
    for (const [axis, coordinates] of lattice.coordinates.entries()) {
      const mean = sites.reduce((sum, site) => sum + coordinates[site], 0) / sites.length;
      if (mean !== lattice.centroid(axis, entity)) return `the centroid of ${cell} is not that of its sites`;
    }
    counts[entity] = 0;
  }
  const left = counts.reduce((sum, count, owner) => sum + (owner > walls.last ? count : 0), 0);
  return left > 0 ? `${left} sites belong to cells that are gone` : undefined;
}
