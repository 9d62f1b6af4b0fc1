import { captionText, momentText } from "../../src/io/pictures/wording.ts";
import type { Keys, LabelKey, ScaleKey } from "../drawing/colouring.ts";
import type { Easel } from "../drawing/easel.ts";
import type { Run } from "../runs/run.ts";
import { themeColour } from "./chart.tsx";
import { endTexts, gradientStops } from "./legend.tsx";
import { scaleBarOf } from "./stage.tsx";

type Pen = OffscreenCanvasRenderingContext2D;

/** A strip of the figure, which draws itself from the pen's origin. Lengths are in CSS pixels. */
interface Strip {
  width: number;
  height: number;
  draw(pen: Pen): void;
}

const MARGIN = 16;
const LINE = 22;
const BAR = 160;

/** A PNG of the picture with its time, scale and key; or of the charts, for a model that has no picture. */
export function drawFigure(run: Run, easel: Easel): Promise<Blob> {
  const { name, units } = run.description.value ?? {};
  const heading = caption(`${name} at ${momentText(run.moment, units?.time ?? "")}`);
  const keys = document.querySelector(".picture:not([hidden])") ? keyStrips(easel.keys.value) : [];
  return easel.snapshot().then((picture) => {
    if (picture) return stack([heading, image(picture), scaleBar(scaleBarOf(run, easel)), ...keys]);
    const profiles = document.querySelectorAll(".line-view .chart");
    const charts = [...(profiles.length > 0 ? profiles : document.querySelectorAll(".chart"))].flatMap(
      (chart) => [
        caption(chart.querySelector("b")?.textContent ?? ""),
        image(chart.querySelector("canvas") as HTMLCanvasElement),
      ],
    );
    return stack([heading, ...charts, ...keys]);
  });
}

function stack(strips: readonly Strip[]): Promise<Blob> {
  const width = Math.max(...strips.map((strip) => strip.width)) + 2 * MARGIN;
  const height = strips.reduce((sum, strip) => sum + strip.height, 2 * MARGIN);
  const canvas = new OffscreenCanvas(width * devicePixelRatio, height * devicePixelRatio);
  const pen = canvas.getContext("2d") as Pen;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.fillStyle = themeColour("surface");
  pen.fillRect(0, 0, width, height);
  pen.font = "13px Inter, system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.translate(MARGIN, MARGIN);
  for (const strip of strips) {
    strip.draw(pen);
    pen.translate(0, strip.height);
  }
  return canvas.convertToBlob();
}

/** A line of text, after a sample that is `width` wide. */
function caption(text: string, width = 0, sample?: (pen: Pen) => void): Strip {
  const draw = (pen: Pen): void => {
    sample?.(pen);
    pen.fillStyle = themeColour("ink");
    pen.fillText(text, width && width + 8, LINE / 2);
  };
  return { width: width + 8 * text.length, height: LINE, draw };
}

function image(source: ImageBitmap | HTMLCanvasElement): Strip {
  const [width, height] = [source.width / devicePixelRatio, source.height / devicePixelRatio];
  return { width, height, draw: (pen) => pen.drawImage(source, 0, 0, width, height) };
}

function swatch(
  text: string,
  width: number,
  height: number,
  fill: (pen: Pen) => string | CanvasGradient,
): Strip {
  return caption(text, width, (pen) => {
    pen.fillStyle = fill(pen);
    pen.fillRect(0, (LINE - height) / 2, width, height);
  });
}

function scaleBar({ pixels, text }: { pixels: number; text: string }): Strip {
  return swatch(text, pixels, 3, () => themeColour("ink"));
}

function keyStrips({ field, cells }: Keys): Strip[] {
  return [field, cells].flatMap((key) =>
    key === undefined ? [] : "scale" in key ? colourBar(key) : labels(key),
  );
}

function colourBar({ name, unit, scale }: ScaleKey): Strip {
  return swatch(
    `${captionText(name, unit)}: ${endTexts(scale).join(" to ")}${scale.log ? ", logarithmic" : ""}`,
    BAR,
    12,
    (pen) => {
      const gradient = pen.createLinearGradient(0, 0, BAR, 0);
      const stops = gradientStops(scale.map);
      for (const [k, colour] of stops.entries()) gradient.addColorStop(k / (stops.length - 1), colour);
      return gradient;
    },
  );
}

function labels(key: LabelKey): Strip[] {
  return key.labels.map(({ label, colour, count }) => swatch(`${label} (${count})`, 12, 12, () => colour));
}
