import { markup } from "../markup.ts";
import { type ColourScale, colourTable, MAP_STEPS, type Rgb, shareOf } from "./colours.ts";
import { cssColour, type Drawing, FAINT, image, moved, text, textWidth } from "./drawing.ts";
import { logTicks, ticks } from "./wording.ts";

const BAR = { width: 260, height: 10, top: 18 };

export function colourBar(caption: string, scale: ColourScale): Drawing {
  const { map, low, high, log } = scale;
  const ticksOf = log ? logTicks : ticks;
  const { width, height, top } = BAR;
  const data = Uint8Array.from(colourTable(map).flat());
  const longest = Math.max(...ticksOf(low, high, 6).map((tick) => textWidth(tick.text)));
  const marks = ticksOf(low, high, Math.max(2.5, Math.min(6, width / (longest + 20)))).map((tick) => {
    const x = width * shareOf(tick.value, scale);
    const half = textWidth(tick.text) / 2;
    const label = text(Math.max(half, Math.min(x, width - half)), height + 17, tick.text, {
      anchor: "middle",
      colour: FAINT,
    });
    return markup`<path d="M${x} ${height}v4" stroke="${FAINT}"/>${label}`;
  });
  const ramp = image({ width: MAP_STEPS, height: 1, channels: 3, data }, width, height);
  const body = markup`${text(0, 12, caption)}${moved(0, top, [ramp, marks])}`;
  return { width: Math.max(width + 1, textWidth(caption)), height: top + height + 21, body };
}

export function swatch(label: string, colour: Rgb): Drawing {
  const disc = markup`<circle cx="7" cy="8" r="6" fill="${cssColour(colour)}" stroke="#000" stroke-opacity="0.45"/>`;
  return { width: 20 + textWidth(label), height: 17, body: markup`${disc}${text(18, 12.5, label)}` };
}
