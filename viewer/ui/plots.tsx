import { useComputed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type uPlot from "uplot";
import { captionText, numberText } from "../../src/io/pictures/wording.ts";
import type { Column } from "../../src/model/observables.ts";
import { clockOf, rowsIn, rowsOf } from "../../src/model/series.ts";
import type { Description, Moment, Run } from "../runs/run.ts";
import { Chart, markAt, plottable, themeColour, valueRange } from "./chart.tsx";

/** A longer series is thinned for drawing. */
const MOST_POINTS = 4000;

/** Each observable has a plot of its own, so none depends on a colour or shares a scale. */
export function Plots({ run }: { run: Run }): JSX.Element {
  const { observables, units } = run.description.value as Description;
  return (
    <section class="plots" aria-label="Observables">
      {observables.map((observable) => (
        <Plot key={JSON.stringify([observable, units.time])} run={run} {...observable} />
      ))}
    </section>
  );
}

function Plot({ run, ...column }: Column & { run: Run }): JSX.Element {
  const { name, unit, about, stages = [] } = column;
  const ownStage = stages.length === 1 ? stages[0].name : undefined;
  const clock = clockOf(column, { name: "time", unit: run.description.peek()?.units.time ?? "" });
  const timeOf = ({ time, stage }: Moment): number | undefined => {
    if (ownStage === undefined) return time;
    return stage?.name === ownStage ? stage.time : undefined;
  };
  const endOf = (last: number | null): number => {
    if (ownStage === undefined) return run.description.peek()?.end ?? 1;
    return run.stage.peek().name === ownStage ? run.stage.peek().end : (last ?? 1);
  };

  const pointedAt = useSignal<number | undefined>(undefined);
  const reading = useComputed(() => {
    const at = pointedAt.value;
    const positions = stages.map(({ position }) => position);
    const { t, [name]: values = [] } =
      at === undefined ? rowsIn(run.series.value, positions) : rowsOf(run.series.value, column);
    const row = t.findLastIndex((time) => time <= (at ?? run.time.value));
    return `${numberText(values[row])}${at === undefined ? "" : ` at ${numberText(at)}`}`;
  });
  const options = (): Partial<uPlot.Options> => ({
    scales: {
      x: { time: false, range: (_, __, last) => [0, timeShown(last, endOf(last))] },
      y: { range: (_, low, high) => valueRange(low, high) },
    },
    series: [
      {},
      { stroke: themeColour("accent"), width: 1.75, points: { show: ({ data }) => data[0].length < 3 } },
    ],
    hooks: {
      setCursor: [
        ({ cursor, data }) => {
          pointedAt.value = data[0][cursor.idx ?? -1];
        },
      ],
      draw: [
        (plot) => {
          for (const time of run.marks.peek().flatMap((mark) => timeOf(mark) ?? [])) markAt(plot, time);
        },
      ],
    },
  });
  const data = (): uPlot.AlignedData => {
    const { t, [name]: values = [] } = rowsOf(run.series.value, column);
    const rows = rowsToDraw(values);
    return [rows.map((row) => t[row]), plottable(rows.map((row) => values[row]))];
  };
  const xLabel = captionText(clock.name, clock.unit);
  return (
    <div class="panel">
      <Chart
        title={captionText(name, unit)}
        about={about}
        xLabel={xLabel}
        options={options}
        data={data}
        follows={[run.series, run.marks]}
      >
        <span>{reading}</span>
      </Chart>
    </div>
  );
}

/** The time axis widens in a few leaps, so that the start of a long run can be seen. */
function timeShown(last: number | null, end: number): number {
  return [end / 256, end / 64, end / 16, end / 4].find((span) => last && last <= span) ?? (end || 1);
}

/** In each stretch of a long series, the rows of the least and the greatest value, so that no peak is lost. */
function rowsToDraw(values: readonly number[]): number[] {
  if (values.length <= MOST_POINTS) return [...values.keys()];
  const stretch = Math.ceil((2 * values.length) / MOST_POINTS);
  const rows: number[] = [];
  for (let start = 0; start < values.length; start += stretch) {
    let [least, most] = [start, start];
    for (let row = start; row < Math.min(start + stretch, values.length); row++) {
      if (values[row] < values[least]) least = row;
      if (values[row] > values[most]) most = row;
    }
    rows.push(Math.min(least, most), Math.max(least, most));
  }
  return rows;
}
