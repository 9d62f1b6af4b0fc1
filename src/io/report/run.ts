import { TIME } from "../../expr/dimension.ts";
import type { Frame } from "../../model/frame.ts";
import type { Data } from "../../model/loading/overlay.ts";
import { isClosed, type Simulation } from "../../model/simulation.ts";
import { type Content, markup } from "../markup.ts";
import type { Subject } from "../pictures/figure.ts";
import type { Look } from "../pictures/look.ts";
import { numberText, quantityText } from "../pictures/wording.ts";
import type { Provenance } from "../provenance.ts";
import { code, note, ReportPage, subheading, table, verdict } from "./page.ts";
import { checksNotRun, introduce, parameterTable, seriesPlots } from "./sections.ts";
import { snapshots } from "./snapshots.ts";

export interface RunAccount extends Pick<Subject, "units" | "columns"> {
  simulation: Simulation;
  outcome: string;
  /** Why the run failed. */
  error?: string;
  stateHash?: string;
  provenance: Provenance;
  frames: readonly Frame[];
  /** Why there are fewer frames than usual. */
  shortfall?: string;
  look: Look;
}

export function runReport(account: RunAccount): ReportPage {
  const { simulation, outcome, error, stateHash, units, provenance } = account;
  const time = quantityText(simulation.time, units.time, 6);
  const audited = error === undefined ? audit(simulation) : undefined;
  const page = new ReportPage({
    kind: "Run",
    ...introduce(simulation.scenario),
    facts: {
      Outcome:
        outcome === "completed" || error !== undefined ? verdict(error === undefined, outcome) : outcome,
      "Time reached": time,
      Variant: provenance.variants.join(", ") || undefined,
      Seed: String(simulation.seed),
      "State hash": stateHash && code(stateHash.slice(0, 16)),
    },
    alerts: [
      error,
      ...simulation.warnings,
      outcome === "interrupted" &&
        `The run was stopped at t = ${time}. "intima resume" with this folder takes it on.`,
      audited?.isSound === false && "A budget is open or an invariant is broken: see Checks.",
    ],
  });
  return page
    .add("Stages", stageTable(simulation))
    .add(
      "Snapshots",
      snapshots(account.frames, units, account.look),
      account.shortfall && note(account.shortfall),
    )
    .add("Series", seriesPlots(account.columns, simulation.series))
    .add("Parameters", parameterTable(simulation.parameters()), changeTable(simulation))
    .add(
      "Checks",
      audited?.content ??
        note(
          "The run failed part of the way through a tick, so its budgets and invariants were not audited.",
        ),
      subheading("Against references"),
      checksNotRun(provenance),
    );
}

function stageTable({ scenario, itinerary }: Simulation): Content {
  const rows = scenario.stages.flatMap((stage, index) => {
    const { name, prepare, about } = stage;
    const run = itinerary.runOf(stage);
    const absence = index < itinerary.position ? "skipped" : "not reached";
    const length = run ? quantityText(run.time, run.model.units.label(TIME), 6) : absence;
    return name === ""
      ? []
      : [[name, length, [about, prepare && markup`<small>Before time 0, and not recorded.</small>`]]];
  });
  return table({ Stage: "name", "Ran for": "number", About: "words" }, rows);
}

function changeTable({ replayable }: Simulation): Content {
  const changes = (replayable.changes ?? []) as { stage?: string; at: number | string; set: Data }[];
  const rows = changes.map(({ stage, at, set }) => [
    stage ? `${at} in ${stage}` : String(at),
    Object.entries(set)
      .map(([name, value]) => `${name} = ${value}`)
      .join(", "),
  ]);
  return (
    rows.length > 0 && [
      subheading("Changes during the run"),
      note("The values above are those at the end."),
      table({ Time: "name", Change: "words" }, rows),
    ]
  );
}

function audit(simulation: Simulation): { isSound: boolean; content: Content } {
  const budgets = simulation.budgets();
  const invariants = simulation.invariants();
  const budgetRows = budgets.map((budget) => {
    const ways = Object.entries(budget.entries)
      .filter(([, amount]) => amount !== 0)
      .map(([way, amount]) => `${way} ${amount > 0 ? "+" : "−"}${numberText(Math.abs(amount))}`);
    const { name, opening, closing, imbalance } = budget;
    const isGood = isClosed(budget);
    return [
      name,
      verdict(isGood, isGood ? "closed" : "open"),
      numberText(opening),
      numberText(closing),
      numberText(imbalance, 1),
      ways.join(", "),
    ];
  });
  const invariantRows = invariants.map(({ name, fault }) => [
    verdict(fault === undefined, fault === undefined ? "holds" : "broken"),
    [name, fault && markup`<small>${fault}</small>`],
  ]);
  const content = [
    budgets.length > 0 && [
      subheading("Budgets"),
      note(
        "Amounts are in the model's units. The imbalance is what the entries leave unexplained, as a share of all that was held or moved.",
      ),
      table(
        {
          Of: "name",
          Result: "name",
          Start: "number",
          End: "number",
          Imbalance: "number",
          "In and out": "words",
        },
        budgetRows,
      ),
    ],
    invariants.length > 0 && [
      subheading("Invariants at the end"),
      table({ Result: "name", Invariant: "words" }, invariantRows),
    ],
  ];
  return {
    isSound: budgets.every(isClosed) && invariants.every(({ fault }) => fault === undefined),
    content,
  };
}
