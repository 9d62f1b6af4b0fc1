import fc from "fast-check";
import { expect, test } from "vitest";
import { readScenarioFile } from "../../src/io/files/library.ts";
import { type Data, overlay } from "../../src/model/loading/overlay.ts";
import type { Simulation } from "../../src/model/simulation.ts";
import { CELLS } from "../../systems/cells/cells.ts";
import { FIELDS } from "../../systems/fields/field.ts";
import { FLOW } from "../../systems/flow/flow.ts";
import { POTTS } from "../../systems/potts/potts.ts";
import { resume, simulate } from "../support.ts";

const {
  checks: _,
  variants,
  ...thrombus
} = readScenarioFile("scenarios/vascular/thrombus.yaml").data as Data;
const VOXEL = 4;

const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });

/** A small channel with a clot of platelets in fibrin on its injury, some of which have long been active. */
const channels = fc.record({
  nx: fc.integer({ min: 18, max: 26 }),
  ny: fc.integer({ min: 9, max: 13 }),
  centre: between(28, 44),
  radius: between(7, 16),
  U: between(50, 600),
  seed: fc.nat(),
});
type Channel = typeof channels extends fc.Arbitrary<infer T> ? T : never;

function build({ nx, ny, centre, radius, U, seed }: Channel, changes: Data = {}, set = {}) {
  const clot = {
    type: "platelet",
    state: "in_fibrin",
    set: { time_active: "uniform(0, 12)" },
    lattice: { spacing: 4.4, anchor: [centre, 2.2] },
    region: { disc: { centre: [centre, 0], radius } },
  };
  const cropped = overlay(thrombus, {
    domain: { size: [VOXEL * nx, VOXEL * ny], grid: [nx, ny] },
    time: { end: 0.48 },
    place: [clot, { type: "blood_cell", count: 1 }, { type: "platelet", count: 8 }],
  });
  return simulate(overlay(cropped, changes), {
    seed,
    set: { U, injury_start: centre - radius, injury_end: centre + radius, ...set },
  });
}

function forChannels(holds: (channel: Channel) => void, numRuns = 3) {
  fc.assert(fc.property(channels, holds), { numRuns, endOnFailure: true });
}

function eachTick(simulation: Simulation, look: () => void) {
  for (look(); !simulation.finished; look()) simulation.step();
}

const fluxesOf = ({ model }: Simulation) =>
  model
    .need(FLOW)
    .fluxes()
    .map((values) => values.slice());
const ownersOf = ({ model }: Simulation) => model.need(POTTS).lattice.owners.slice();
const last = ({ series }: Simulation, name: string) => series[name].at(-1) as number;

test("past any clot the flux is U H, without divergence, nil in the solid, and in proportion to U", () => {
  const observables = {
    leak: "max(flow.speed * (fraction(in_fibrin) > 0.5))",
    solid: "max(fraction(in_fibrin))",
  };
  forChannels((channel) => {
    const { nx, ny, U } = channel;
    const simulation = build(channel, { observables });
    const [across, up] = fluxesOf(simulation);
    const [doubled] = fluxesOf(build({ ...channel, U: 2 * U }));
    const total = U * VOXEL * ny;
    for (let i = 0; i <= nx; i++) {
      let section = 0;
      for (let face = i; face < (nx + 1) * ny; face += nx + 1) {
        section += across[face];
        const divergence = i < nx ? across[face + 1] - across[face] + up[face + nx + 1] - up[face] : 0;
        expect(Math.abs(divergence)).toBeLessThan(1e-12 * total);
        expect(Math.abs(doubled[face] - 2 * across[face])).toBeLessThan(1e-7 * total);
      }
      expect(section / total).toBeCloseTo(1, 7);
    }
    expect(last(simulation, "solid")).toBeGreaterThan(0.5);
    expect(last(simulation, "leak")).toBeLessThan(1e-4 * U);
  });
});

test("cells and thrombin are accounted for, walls stay, fibrin never falls, and states change as listed", () => {
  const allowed = [
    "resting activated",
    "activated in_fibrin",
    "in_fibrin activated",
    "free trapped",
    "trapped free",
  ];
  const seen = new Set<string>();
  forChannels((channel) => {
    const simulation = build(channel, {}, { psi_2: 0.1 });
    const [cells, { walls }] = [simulation.model.need(CELLS), simulation.model.need(POTTS)];
    const [theta, psi] = simulation.model.need(FIELDS).map(({ values }) => values);
    const wallSites = () =>
      ownersOf(simulation)
        .map((owner) => (walls.has(owner) ? owner : 0))
        .join();
    const [wallsBefore, psiBefore, states] = [wallSites(), psi.slice(), new Map<number, string>()];
    eachTick(simulation, () => {
      expect(Math.min(...theta)).toBeGreaterThanOrEqual(0);
      expect(psi.every((value, voxel) => value >= psiBefore[voxel])).toBe(true);
      psiBefore.set(psi);
      for (const entity of cells.all()) {
        const [id, { name }] = [cells.cell.id[entity], cells.stateOf(entity)];
        if ((states.get(id) ?? name) !== name) seen.add(`${states.get(id)} ${name}`);
        states.set(id, name);
      }
    });
    expect(wallSites()).toBe(wallsBefore);
    expect(simulation.violations()).toEqual([]);
    expect(last(simulation, "theta_max")).toBeGreaterThan(0);
  });
  expect(seen).toContain(allowed[0]);
  expect(allowed).toEqual(expect.arrayContaining([...seen]));
});

test("with no force and no temperature, a copy changes the energy as foreseen, and the energy never rises", () => {
  const still = {
    inflow: null,
    outflow: { within: 0 },
    cells: {
      platelet: {
        states: {
          resting: { transitions: null },
          in_fibrin: { transitions: null },
        },
      },
      blood_cell: { states: { free: { transitions: null } } },
    },
  };
  forChannels((channel) => {
    const simulation = build(channel, { ...still, time: { end: 0.06 } }, { T: 0, K1: 0, K2: 0, K2_blood: 0 });
    const potts = simulation.model.need(POTTS);
    const energy = () => potts.terms.reduce((sum, term) => sum + (term.total?.() ?? 0), 0);
    potts.prepare();
    let before = energy();
    eachTick(simulation, () => {
      expect(energy()).toBeLessThanOrEqual(before + 1e-9);
      before = energy();
    });
    const { lattice, walls } = potts;
    for (const entity of potts.all()) {
      const source = Math.max(...lattice.sitesOf(entity));
      const [site, loser] = [source + 1, lattice.owners[source + 1]];
      if (walls.has(loser)) continue;
      potts.prepare();
      const foreseen = energy() + potts.kernel.exports.change(site, source, entity, loser);
      potts.give(site, entity, source);
      expect(energy()).toBeCloseTo(foreseen, 8);
    }
  }, 2);
});

test("a platelet of fixed area releases Theta(age) x its area, which spreads with variance 2 D t", () => {
  const lone = (set: Data) => ({
    place: [{ type: "platelet", state: "activated", at: [[50, 50]], set }],
    potts: { energy: { frozen: true } },
  });
  const open = { nx: 25, ny: 25, centre: 40, radius: 10, U: 0, seed: 1 };
  fc.assert(
    fc.property(between(0, 19), between(0.5, 10), fc.integer({ min: 1, max: 20 }), (age, TF, ticks) => {
      const observables = { held: "integral(theta)", due: `(Theta(${age} + t) - Theta(${age})) * 30 * px^2` };
      const simulation = build(
        open,
        { ...lone({ time_active: age }), observables, time: { end: ticks * 0.012 } },
        { TF },
      );
      simulation.run();
      const [held, due] = [last(simulation, "held"), last(simulation, "due")];
      expect(Math.abs(held - due)).toBeLessThanOrEqual(1e-10 * due);
    }),
    { numRuns: 3, endOnFailure: true },
  );

  const puff = build(open, {
    place: null,
    fields: { theta: { initial: "abs(x - 50) + abs(y - 50) < 1" } },
    observables: { ratio: "integral((x - 50)^2 * theta) / integral(theta) / (2 * D * t)" },
  });
  expect(puff.run().series.ratio.at(-1)).toBeCloseTo(1, 4);
});

test("the cascade keeps the total of each factor", () => {
  const totals = {
    II: "(II + II_W + mIIa + IIa) / 1400",
    TF: "(TF_VIIa + IX_TF + X_TF) / TF",
    V: "(V + Va + W + II_W) / 20",
    VIII: "(VIII + VIIIa + Z + X_Z) / 0.7",
    IX: "(IX + IX_TF + IXa + Z + X_Z) / 90",
    X: "(X + X_TF + X_Z + Xa + W + II_W) / 170",
  };
  const readouts = Object.fromEntries(Object.entries(totals).map(([name, sum]) => [`all_${name}`, sum]));
  const observe = Object.fromEntries(Object.keys(readouts).map((name) => [name, `${name}(t)`]));
  const scenario = overlay(
    { ...thrombus, variants },
    {
      time_courses: { cascade: { readouts, step: 3 } },
      time: { step: 3, record: 3 },
    },
  );
  fc.assert(
    fc.property(between(0.01, 20), (TF) => {
      const { series } = simulate(scenario, { variant: "cascade", set: { TF }, observe }).run();
      for (const name in readouts) for (const total of series[name]) expect(total).toBeCloseTo(1, 10);
    }),
    { numRuns: 3 },
  );
});

test("without an injury nothing activates, and without fibrin the flow never changes", () => {
  const unclotted = { place: [{ type: "platelet", density: 0.01 }] };
  forChannels((channel) => {
    const healed = build(channel, overlay((variants as Data).healed as Data, unclotted)).run().series;
    expect(Math.max(...healed.activated_platelets, ...healed.theta_max)).toBe(0);

    const onInjury = { place: [{ type: "platelet", at: [[channel.centre, 1.2]], set: { time_active: 8 } }] };
    const soft = build(channel, onInjury, { psi_2: 1e300 });
    const before = fluxesOf(soft);
    expect(Math.max(...soft.run().series.theta_max)).toBeGreaterThan(1);
    expect(fluxesOf(soft)).toEqual(before);
  }, 2);
});

test("the level of the pressure changes nothing, and a seed gives one run, broken or not", () => {
  forChannels((channel) => {
    const [plain, half] = [build(channel), build(channel, { time: { end: 0.2 } })];
    const raised = build(channel, { flow: { boundaries: { xmax: { outlet: { pressure: 10 } } } } });
    for (const simulation of [plain, half, raised]) simulation.run();
    expect(ownersOf(raised).join()).toBe(ownersOf(plain).join());
    expect(resume(half, { until: 0.48 }).run().stateHash).toBe(plain.stateHash());
  }, 2);
});

test("a clot that comes to span the channel ends the run as occluded", () => {
  const column = {
    type: "platelet",
    state: "activated",
    set: { time_active: 8 },
    lattice: { spacing: 4, anchor: [38, 2] },
    region: "abs(x - 38) < 13",
  };
  const narrow = { nx: 20, ny: 5, centre: 38, radius: 16, U: 5, seed: 1 };
  const { outcome, series } = build(narrow, { place: [column], time: { end: 2 } }).run();
  expect(outcome).toBe("occluded");
  expect(series.t.at(-1)).toBeGreaterThan(0);
});
