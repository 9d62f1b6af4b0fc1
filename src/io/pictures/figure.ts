import type { Frame } from "../../model/frame.ts";
import type { Column } from "../../model/observables.ts";
import { clockOf, observablesAmong, rowsIn, rowsOf, type Series } from "../../model/series.ts";
import { markup } from "../markup.ts";
import { drawChart, type Span, spanOf } from "./chart.ts";
import { Colouring } from "./colouring.ts";
import { colourTable, type Rgb } from "./colours.ts";
import { type Drawing, FAINT, flow, INK, moved, text, textWidth } from "./drawing.ts";
import type { Look } from "./look.ts";
import { drawMap } from "./map.ts";
import { axisSpan, profilesOf } from "./profiles.ts";
import { axisCaption, captionText, momentText, quantityText, sliceText } from "./wording.ts";

/** What the figures of a run say besides its frames. */
export interface Subject {
  name: string;
  units: { length: string; time: string };
  /** `t`, and then the observables. */
  columns: readonly Column[];
  series: Series;
}

/** A figure is laid out at this width, and magnified to the pixels that are asked for. */
const WIDTH = 720;
const MARGIN = 16;
const INNER = WIDTH - 2 * MARGIN;
const HEADING = 26;
const GAP = 18;

/** Whole figures, with heading and keys, of the frames of one stage. `take` all the frames before drawing any. */
export class Figures {
  private readonly colouring: Colouring;
  private readonly profileSpans = new Map<string, Span>();
  /** Of the frames along a line, whose ends may move. */
  private readonly boxes: Frame["box"][] = [];

  constructor(
    private readonly subject: Subject,
    private readonly look: Look,
    private readonly pixels: number,
  ) {
    this.colouring = new Colouring(look);
  }

  take(frame: Frame): void {
    if (frame.box?.dimensions !== 1) {
      this.colouring.take(frame);
      return;
    }
    this.boxes.push(frame.box);
    for (const { caption, y } of profilesOf(frame, frame.box, this.look))
      this.profileSpans.set(caption, spanOf([{ y }, { y: this.profileSpans.get(caption) ?? [] }]));
  }

  /** Every frame of a stage gives a figure of the same size. */
  draw(frame: Frame): Drawing {
    const { name, units } = this.subject;
    const { box } = frame;
    let heading = momentText(frame, units.time);
    if (box?.dimensions === 3) heading += `, slice at ${sliceText(box, units.length)}`;
    const { height, body } = this.content(frame);
    const whole = Math.ceil(2 * MARGIN + HEADING + height);
    const title = name.length > 45 ? `${name.slice(0, 44)}…` : name;
    const parts = [
      text(0, 13, title, { weight: 600 }),
      text(INNER, 13, heading, { anchor: "end" }),
      moved(0, HEADING, body),
    ];
    return { width: WIDTH, height: whole, body: markup`${moved(MARGIN, MARGIN, parts)}` };
  }

  /** The colours of the field, which an animation's palette should hold. */
  fieldColours(frame: Frame): readonly Rgb[] {
    const shading = this.colouring.shading(frame) ?? this.colouring.quantity(frame);
    return shading ? colourTable(this.colouring.fieldScale(frame, shading).map) : [];
  }

  private content(frame: Frame): Drawing {
    const { columns, series, units } = this.subject;
    const { box } = frame;
    if (!box) {
      return panels(observablesAmong(columns), (column, size) => {
        const { name, unit, stages = [] } = column;
        const [own, clock] = [rowsOf(series, column), clockOf(column, { name: "t", unit: units.time })];
        const runTimes = rowsIn(
          series,
          stages.map(({ position }) => position),
        ).t;
        const rows = runTimes.findLastIndex((t) => t <= frame.time) + 1;
        const spans = { xSpan: spanOf([{ y: own.t }]), ySpan: spanOf([{ y: own[name] }]) };
        const axes = {
          title: captionText(name, unit),
          xLabel: captionText(clock.name, clock.unit),
          ...spans,
          ...size,
        };
        return drawChart(axes, [{ x: own.t.slice(0, rows), y: own[name] }]);
      });
    }
    if (box.dimensions === 1) {
      const shared = { xLabel: axisCaption(box, 0, units.length), xSpan: axisSpan([box, ...this.boxes]) };
      return panels(profilesOf(frame, box, this.look), (profile, size) =>
        drawChart(
          { title: profile.caption, ySpan: this.profileSpans.get(profile.caption), ...shared, ...size },
          [profile],
        ),
      );
    }
    const map = drawMap(frame, box, this.colouring, {
      width: INNER,
      height: INNER,
      resolution: this.pixels / WIDTH,
      isExact: true,
      lengthUnit: units.length,
    });
    const bar = map.scaleBar;
    const ruler = bar
      ? scaleBar(bar.share * map.width, quantityText(bar.length, units.length))
      : flow([], 0, 0);
    const { bars, swatches } = this.colouring.keys(frame);
    const keys = flow(bars, INNER - ruler.width - GAP, GAP);
    const legend = flow(swatches, bars.length > 0 ? INNER : keys.width, 2);
    const legendTop = bars.length > 0 ? keys.height + 6 : 0;
    const below = [keys.body, moved(INNER - ruler.width, 0, ruler.body), moved(0, legendTop, legend.body)];
    const body = markup`${moved((INNER - map.width) / 2, 0, map.body)}${moved(0, map.height + 12, below)}`;
    return {
      width: INNER,
      height: map.height + 12 + Math.max(legendTop + legend.height, ruler.height),
      body,
    };
  }
}

function panels<T>(
  items: readonly T[],
  draw: (item: T, size: { width: number; height: number }) => Drawing,
): Drawing {
  const size = items.length === 1 ? { width: INNER, height: 360 } : { width: (INNER - GAP) / 2, height: 220 };
  return flow(
    items.map((item) => draw(item, size)),
    INNER,
    GAP,
  );
}

function scaleBar(length: number, label: string): Drawing {
  const width = Math.max(length, textWidth(label));
  const bar = markup`<rect x="${width - length}" y="19" width="${length}" height="3" fill="${INK}"/>`;
  return {
    width,
    height: 24,
    body: markup`${text(width, 12, label, { anchor: "end", colour: FAINT })}${bar}`,
  };
}
