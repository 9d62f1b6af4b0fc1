import { fail } from "../../src/model/settings.ts";
import type { Windkessel } from "../../src/numerics/windkessel.ts";
import type { VesselDescription } from "./description.ts";
import type { ConditionSettings, NetworkSettings } from "./schema.ts";

/** An end of the vessel at an index. */
export interface End {
  index: number;
  outward: -1 | 1;
}

export interface FreeEnd extends End {
  condition: ConditionSettings | { fromFile: Windkessel };
}

export interface Topology {
  junctions: End[][];
  freeEnds: FreeEnd[];
}

/** Joins the ends that name the same node, and finds the condition of each of the others. */
export function connect(vessels: readonly VesselDescription[], settings: NetworkSettings): Topology {
  const nodes = new Map<unknown, End[]>();
  for (const [index, vessel] of vessels.entries()) {
    if (isPeriodic(vessel)) continue;
    for (const outward of [-1, 1] as const) {
      const end = { index, outward };
      const node = nodeAt(vessel, outward) ?? end;
      nodes.set(node, [...(nodes.get(node) ?? []), end]);
    }
  }

  const junctions = [...nodes.values()].filter((ends) => ends.length > 1);
  for (const { index, outward } of junctions.flat()) {
    const vessel = vessels[index];
    if (ownCondition(vessel, outward))
      vessel.fail(
        `has an ${keyOf(outward)}, but meets another vessel there, at the node "${nodeAt(vessel, outward)}"`,
      );
  }

  const free = [...nodes.values()].filter((ends) => ends.length === 1).flat();
  requireShared(free, vessels, settings);
  const freeEnds = free.map(({ index, outward }) => {
    const vessel = vessels[index];
    const condition =
      ownCondition(vessel, outward) ?? settings[keyOf(outward)] ?? refuseLoose(vessel, outward);
    return { index, outward, condition };
  });
  return { junctions, freeEnds };
}

function isPeriodic(vessel: VesselDescription): boolean {
  if (!vessel.own?.periodic) return false;
  if (vessel.from || vessel.to || vessel.own.inlet || vessel.own.outlet)
    vessel.fail("is periodic, so it has no nodes, inlet or outlet");
  return true;
}

/** The network's `inlet` must serve one start, so that a mistyped node cannot become a second heart. */
function requireShared(
  free: readonly End[],
  vessels: readonly VesselDescription[],
  settings: NetworkSettings,
): void {
  const bare = free.filter(({ index, outward }) => !ownCondition(vessels[index], outward));
  const [root, second] = bare.filter(({ outward }) => outward < 0);
  if (settings.inlet && second) {
    const rival = vessels[root.index].name;
    refuseLoose(vessels[second.index], -1, `; the network's inlet already feeds "${rival}"`);
  }

  for (const outward of [-1, 1] as const) {
    const key = keyOf(outward);
    if (settings[key] && !bare.some((end) => end.outward === outward))
      fail([settings, key], `no vessel is in need of an ${key}`, "key");
  }
}

function refuseLoose(vessel: VesselDescription, outward: number, detail = ""): never {
  const node = nodeAt(vessel, outward);
  const place = node === undefined ? "" : ` at the node "${node}", which no other vessel names`;
  return vessel.fail(
    `has a loose ${outward < 0 ? "start" : "end"}${place}: join it to another, or give it an ${keyOf(outward)}${detail}`,
  );
}

function ownCondition({ own, row }: VesselDescription, outward: number): FreeEnd["condition"] | undefined {
  if (outward < 0) return own?.inlet;
  return own?.outlet ?? (row?.windkessel && { fromFile: row.windkessel });
}

function nodeAt(vessel: VesselDescription, outward: number): string | undefined {
  return outward < 0 ? vessel.from : vessel.to;
}

function keyOf(outward: number): "inlet" | "outlet" {
  return outward < 0 ? "inlet" : "outlet";
}
