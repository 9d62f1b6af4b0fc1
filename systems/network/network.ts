import { RunError } from "../../src/core/errors.ts";
import { compileLoop } from "../../src/expr/compile.ts";
import { type Dimension, NUMBER, PRESSURE, TIME } from "../../src/expr/dimension.ts";
import { bindingsOf, type Tree } from "../../src/expr/tree.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { timetableOf } from "../../src/model/timetable.ts";
import { NetworkFailure, NetworkMesh, type VesselEnd } from "../../src/numerics/network/mesh.ts";
import { NetworkSolver } from "../../src/numerics/network/solver.ts";
import { DENSITY, VISCOSITY } from "../flow/dimensions.ts";
import { Anatomy, meshOptions } from "./anatomy.ts";
import { readCondition } from "./conditions.ts";
import { Cycles } from "./cycles.ts";
import { describeVessels, type VesselDescription } from "./description.ts";
import { FLOW_RATE } from "./dimensions.ts";
import { NetworkPoints, pointsOf } from "./points.ts";
import type { NetworkSettings } from "./schema.ts";
import { connect, type End, type Topology } from "./topology.ts";

/** The default, and the most at which a vessel of two cells is stable with any outlet. */
const COURANT = 0.8;

/** What the starting state may not read, since it is still to be made. */
const STATE = ["network.area", "network.flow", "network.pressure", "network.viscosity"];

/** A scenario's network of vessels, tied to its solver and to the world. */
export class Network {
  readonly points: NetworkPoints;
  readonly topology: Topology;
  readonly cycles?: Cycles;

  private readonly descriptions: readonly VesselDescription[];
  private readonly density: number;

  constructor(
    private readonly model: Model,
    private readonly settings: NetworkSettings,
  ) {
    this.descriptions = describeVessels(model, settings);
    this.topology = connect(this.descriptions, settings);
    this.density = model.constant(settings.density, DENSITY, { must: "positive" });

    const mesh = new NetworkMesh(this.descriptions.map((vessel) => meshOptions(model, vessel)));
    this.points = new NetworkPoints(model, mesh);
    const anatomy = new Anatomy(model, this.points);
    for (const [index, vessel] of mesh.vessels.entries()) anatomy.shape(vessel, this.descriptions[index]);

    const period = settings.period && model.constant(settings.period, TIME, { must: "positive" });
    if (period) this.cycles = new Cycles(model.world.state, this.points, period, this.density);
  }

  endOf({ index, outward }: End): VesselEnd {
    return { vessel: this.points.mesh.vessels[index], outward };
  }

  build(): void {
    const { model, cycles } = this;
    const forcing: Tree[] = [];
    const solver = this.buildSolver(forcing);
    const setStart = this.compileStart();
    model.world.state.keep("network/terminals", solver.terminals.memory);

    model.onStart(() => {
      setStart();
      this.explaining(() => solver.start());
      cycles?.start();
    });

    const inPieces = timetableOf(model, forcing);
    const advance = (start: number, span: number): void =>
      inPieces(start, span, (from, part) => solver.advance(from, part));
    model.schedule({
      name: "network",
      phase: "flow",
      advance: (dt) => {
        const { time } = model.world.clock;
        this.explaining(() => (cycles ? cycles.cover(time, dt, advance) : advance(time, dt)));
      },
    });
  }

  private buildSolver(forcing: Tree[]): NetworkSolver {
    const { model, points, topology, settings } = this;
    const { clock, ledger } = model.world;

    const courant = settings.courant
      ? model.constant(settings.courant, NUMBER, { must: "positive" })
      : COURANT;
    if (courant > COURANT) fail([settings, "courant"], `the scheme is stable up to ${COURANT}`);

    const account = ledger.account("network.volume", () => points.volume());
    const [inlets, outlets] = [account.entry("inlets"), account.entry("outlets")];
    const viscosity = this.compileByVessel((vessel) => vessel.need("viscosity"), VISCOSITY, "live");

    return new NetworkSolver(points.mesh, points, {
      density: this.density,
      courant,
      junctions: topology.junctions.map((ends) => ends.map((end) => this.endOf(end))),
      terminals: topology.freeEnds.map((end) => ({
        ...this.endOf(end),
        condition: readCondition(model, end, forcing),
      })),
      setTime: (time) => {
        clock.time = time;
      },
      viscosity: () => viscosity(points.viscosity),
      onVolume: ({ outward }, volume) => (outward < 0 ? inlets : outlets).post(-volume),
    });
  }

  private compileStart(): () => void {
    const { mesh, area, flow, pressure, restRadius } = this.points;
    const { stiffness, floor } = mesh.atPoints;
    const setPressure = this.compileByVessel(
      (vessel) => vessel.setting("initial_pressure"),
      PRESSURE,
      "start",
    );
    const setFlow = this.compileByVessel((vessel) => vessel.setting("initial_flow"), FLOW_RATE, "start");

    return () => {
      pressure.set(restRadius.map((radius, k) => floor[k] + stiffness[k] * Math.sqrt(Math.PI) * radius));
      setPressure(pressure);
      setFlow(flow.fill(0));

      for (const [index, vessel] of mesh.vessels.entries()) {
        for (const k of pointsOf(vessel)) {
          const root = (pressure[k] - floor[k]) / stiffness[k];
          if (!(root > 0))
            this.descriptions[index].fail(`is collapsed at its starting pressure of ${pressure[k]}`);
          area[k] = root * root;
        }
      }
    };
  }

  /** Writes each vessel's own expression into its points of an array. Vessels that share one share a loop. */
  private compileByVessel(
    settingOf: (vessel: VesselDescription) => Expression | undefined,
    dimension: Dimension,
    timing: "live" | "start",
  ): (values: Float64Array) => Float64Array {
    const { model, points } = this;
    const sites = new Map<Expression, number[]>();
    for (const [index, vessel] of points.mesh.vessels.entries()) {
      const written = settingOf(this.descriptions[index]);
      if (!written) continue;
      const own = sites.get(written) ?? [];
      for (const k of pointsOf(vessel)) own.push(k);
      sites.set(written, own);
    }

    const barred = timing === "start" ? STATE : ["network.viscosity"];
    const loops = [...sites].map(([written, own]) => {
      const tree = model.formula(written, points.scope, dimension, { timing });
      const circular = [...bindingsOf([tree])].find(({ name }) => barred.includes(name));
      if (circular) fail(written, `this cannot read ${circular.name}, which follows from it`);
      return { loop: compileLoop([tree]), own: Int32Array.from(own) };
    });

    return (values) => {
      for (const { loop, own } of loops) loop(own, values);
      return values;
    };
  }

  private explaining(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof NetworkFailure)) throw error;
      const [z, t] = [error.position, this.model.world.clock.time].map((value) =>
        Number(value.toPrecision(6)),
      );
      throw new RunError(
        `network: at t = ${t} and z = ${z}, the vessel "${error.vessel.name}" ${error.reason}`,
      );
    }
  }
}
