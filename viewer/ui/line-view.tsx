import { type Signal, useComputed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import uPlot from "uplot";
import { valuesOf } from "../../src/io/pictures/layers.ts";
import { axisSpan } from "../../src/io/pictures/profiles.ts";
import { axisCaption, axisLabel, captionText, numberText } from "../../src/io/pictures/wording.ts";
import type { Frame, FrameBox } from "../../src/model/frame.ts";
import { axisOfBox } from "../../src/numerics/grid.ts";
import type { Keys } from "../drawing/colouring.ts";
import { chosenShading, type Look } from "../drawing/look.ts";
import { SpaceTime } from "../drawing/space-time.ts";
import type { Run } from "../runs/run.ts";
import { Chart, plottable, themeColour, valueRange } from "./chart.tsx";
import { Legend } from "./legend.tsx";

interface Props {
  run: Run;
  look: Signal<Look>;
}

/** So many earlier profiles stay on show, faintly. */
const TRAILS = 8;

/** A model in one dimension: the profile of a field, and its whole course as a picture. */
export function LineView({ run, look, keys }: Props & { keys: Signal<Keys> }): JSX.Element {
  const title = useComputed(() => {
    const shading = chosenShading(run.frame.value as Frame, look.value);
    return shading && captionText(shading.name, shading.layer.unit);
  }).value;
  const { units } = run.stage.value;
  const box = run.frame.peek()?.box as FrameBox;
  const xLabel = axisCaption(box, 0, units.length);
  return (
    <>
      <div class="line-view" key={[xLabel, units.time].join()}>
        {title && <Profile run={run} look={look} title={title} xLabel={xLabel} />}
        <Chart
          title={`${captionText("time", units.time)} against ${axisLabel(box, 0, "").name}`}
          xLabel={xLabel}
          options={() => spaceTimeOptions({ run, look }, keys)}
          data={() => [extentOf(run), [null, null]]}
          follows={[run.history, look]}
        />
      </div>
      <div class="stage-foot">
        <Legend keys={keys} look={look} />
      </div>
    </>
  );
}

function Profile({ run, look, title, xLabel }: Props & { title: string; xLabel: string }): JSX.Element {
  const reading = useSignal("");
  const profileOf = (frame: Frame | undefined): uPlot.AlignedData => {
    const shading = frame && chosenShading(frame, look.peek());
    if (!shading || !frame.box) return [[], []];
    const values = valuesOf(shading).map((value, k) =>
      shading.layer.inside?.[k] === 0 ? Number.NaN : value,
    );
    const { start, end, centres } = axisOfBox(frame.box, 0, values.length);
    // One point would make no line.
    if (values.length === 1) return [[start, end], plottable([values[0], values[0]])];
    return [[...centres], plottable(values)];
  };
  const data = (): uPlot.AlignedData => {
    const now = profileOf(run.frame.peek());
    const history = run.stageHistory;
    const trails = Array.from({ length: TRAILS }, (_, k) => {
      const time = (k / TRAILS) * run.stage.peek().end;
      const isShown = look.peek().range === "run" && time < run.stageTime;
      return profileOf(history.find((frame) => isShown && frame.time >= time));
    });
    // Where the ends move, each profile has places of its own.
    return uPlot.join([...trails, now]);
  };
  const options = (): Partial<uPlot.Options> => ({
    scales: {
      x: { time: false, range: () => extentOf(run) },
      y: { range: (_, low, high) => valueRange(low, high) },
    },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    series: [
      {},
      ...Array.from({ length: TRAILS }, () => ({
        stroke: themeColour("accent"),
        alpha: 0.22,
        points: { show: false },
      })),
      { stroke: themeColour("accent"), width: 2.25, points: { show: false } },
    ],
    hooks: {
      setCursor: [
        ({ cursor, data: columns }) => {
          let row = cursor.idx ?? -1;
          while (row >= 0 && columns[TRAILS + 1][row] === undefined) row--;
          const [x, value] = [0, TRAILS + 1].map((column) => columns[column][row] ?? Number.NaN);
          reading.value = Number.isNaN(x) ? "" : `${numberText(value)} at ${numberText(x)}`;
        },
      ],
    },
  });
  return (
    <Chart title={title} xLabel={xLabel} options={options} data={data} follows={[run.frame, look]}>
      <span>{reading}</span>
    </Chart>
  );
}

function spaceTimeOptions({ run, look }: Props, keys: Signal<Keys>): Partial<uPlot.Options> {
  const picture = new SpaceTime();
  const end = (): number => run.stage.peek().end || 1;
  const draw = ({ ctx, bbox }: uPlot): void => {
    keys.value = picture.paint(run.stageHistory, extentOf(run), end(), look.peek());
    ctx.imageSmoothingEnabled = look.peek().smooth;
    ctx.drawImage(picture.canvas, bbox.left, bbox.top, bbox.width, bbox.height);
  };
  return {
    scales: { x: { time: false, range: () => extentOf(run) }, y: { range: () => [0, end()] } },
    cursor: { show: false },
    series: [{}, {}],
    hooks: { draw: [draw] },
  };
}

/** All that the domain has covered. */
function extentOf(run: Run): [number, number] {
  const [left, right] = axisSpan([run.frame.peek(), ...run.stageHistory].map((frame) => frame?.box));
  return left < right ? [left, right] : [0, 1];
}
