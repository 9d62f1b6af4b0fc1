import { type Signal, useComputed, useSignal } from "@preact/signals";
import type { JSX } from "preact";
import type uPlot from "uplot";
import { valuesOf } from "../../src/io/pictures/layers.ts";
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
  const profileOf = (frame: Frame | undefined): (number | null)[] => {
    const shading = frame && chosenShading(frame, look.peek());
    if (!shading) return [];
    return plottable(
      valuesOf(shading).map((value, k) => (shading.layer.inside?.[k] === 0 ? Number.NaN : value)),
    );
  };
  const data = (): uPlot.AlignedData => {
    const now = profileOf(run.frame.peek());
    const history = run.stageHistory;
    const trails = Array.from({ length: TRAILS }, (_, k) => {
      const time = (k / TRAILS) * run.stage.peek().end;
      const isShown = look.peek().range === "run" && time < run.stageTime;
      return profileOf(history.find((frame) => isShown && frame.time >= time));
    });
    const box = run.frame.peek()?.box;
    return [box && now.length > 0 ? [...axisOfBox(box, 0, now.length).centres] : [], ...trails, now];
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
          const [x, value] = [0, TRAILS + 1].map((column) => columns[column][cursor.idx ?? -1] ?? Number.NaN);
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
    keys.value = picture.paint(run.stageHistory, end(), look.peek());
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

function extentOf(run: Run): [number, number] {
  const { origin, size } = run.frame.peek()?.box ?? { origin: [0], size: [1] };
  return [origin[0], origin[0] + size[0]];
}
