import type { Pair } from "./plane.ts";

/** `centre` is in shares of the plane's sides, and a `zoom` of 1 fits the plane to the screen. */
export interface Camera {
  centre: Pair;
  zoom: number;
}

export const FITTED: Camera = { centre: [0.5, 0.5], zoom: 1 };

const MARGIN = 16;
const MAX_ZOOM = 200;

/** A camera on a plane of `size`, seen on a screen of so many CSS pixels. Screen points count from the top left. */
export class View {
  /** Pixels in a unit of length. */
  readonly scale: number;

  constructor(
    readonly camera: Camera,
    readonly size: Pair,
    readonly screen: Pair,
  ) {
    const fits = [0, 1].map((axis) => Math.max(1, screen[axis] - 2 * MARGIN) / size[axis]);
    this.scale = camera.zoom * Math.min(...fits);
  }

  toPlane([x, y]: Pair): Pair {
    const { camera, scale, screen, size } = this;
    return [
      camera.centre[0] * size[0] + (x - screen[0] / 2) / scale,
      camera.centre[1] * size[1] - (y - screen[1] / 2) / scale,
    ];
  }

  get middle(): Pair {
    return [this.screen[0] / 2, this.screen[1] / 2];
  }

  /** Drags the picture by so many pixels, but never out of sight. */
  panned([dx, dy]: Pair): Camera {
    const point = this.toPlane([this.middle[0] - dx, this.middle[1] - dy]);
    const share = (axis: number): number => Math.min(1, Math.max(0, point[axis] / this.size[axis]));
    return { centre: [share(0), share(1)], zoom: this.camera.zoom };
  }

  /** Zooms about a point of the screen. */
  zoomed(factor: number, about: Pair = this.middle): Camera {
    const zoom = Math.min(MAX_ZOOM, this.camera.zoom * factor);
    if (zoom < 1.001) return FITTED;
    const shift = 1 - zoom / this.camera.zoom;
    const closer = new View({ ...this.camera, zoom }, this.size, this.screen);
    return closer.panned([shift * (about[0] - this.middle[0]), shift * (about[1] - this.middle[1])]);
  }
}
