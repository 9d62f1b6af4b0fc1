import { Container, DOMAdapter, WebGLRenderer, WebWorkerAdapter } from "pixi.js";
import type { View } from "./camera.ts";
import { packed } from "./colouring.ts";
import { Mark, uniformGroup } from "./marks.ts";
import type { Discs, Scene } from "./scene.ts";
import { DISCS, GROUND, LATTICE, LINES, QUADS, TUBES } from "./shaders.ts";

const DARK_INK = [0.16, 0.22, 0.32, 0.38];
const LIGHT_INK = [1, 1, 1, 0.55];
const WALL_INK = [0.42, 0.45, 0.52, 1];

/** Draws scenes with pixi.js. */
export class Canvas {
  private readonly view = uniformGroup({
    uCentre: [0, 0],
    uScreen: [1, 1],
    uPlane: [1, 1],
    uScale: 1,
    uSmooth: 1,
  });
  private readonly ground = new Mark(GROUND, this.view, { rasters: ["uSteps", "uPalette", "uPlaces"] });
  private readonly quads = new Mark(QUADS, this.view, {
    copies: { aFirst: "float32x4", aLast: "float32x4", aColour: "unorm8x4" },
  });
  private readonly streamlines = this.lines(1, DARK_INK);
  private readonly lattice = new Mark(LATTICE, this.view, { rasters: ["uOwners", "uColours"] });
  private readonly discs = this.circles(0);
  private readonly walls = this.lines(2.5, WALL_INK);
  private readonly tubes = [this.capsules(1), this.capsules(0)];
  private readonly rings = this.circles(1);
  private readonly stage = new Container();

  private constructor(private readonly renderer: WebGLRenderer<OffscreenCanvas>) {
    const marks = [
      this.ground,
      this.quads,
      this.streamlines,
      this.lattice,
      this.discs,
      this.walls,
      ...this.tubes,
      this.rings,
    ];
    this.stage.addChild(...marks.map(({ mesh }) => mesh));
  }

  /** Gives nothing in a browser without WebGL 2. */
  static async on(canvas: OffscreenCanvas): Promise<Canvas | undefined> {
    const context = canvas.getContext("webgl2", { antialias: false, depth: false, stencil: true });
    if (!context) return undefined;
    DOMAdapter.set(WebWorkerAdapter);
    const renderer = new WebGLRenderer<OffscreenCanvas>();
    await renderer.init({ canvas, context, backgroundAlpha: 0, skipExtensionImports: true });
    return new Canvas(renderer);
  }

  load({ ground, places, lattice, discs, streamlines, walls, quads, tubes, keys }: Scene): void {
    const texels = Uint32Array.from(ground.palette, (colour) => packed(colour));
    this.ground.showRasters({
      uSteps: ground,
      uPalette: { width: texels.length, height: 1, texels },
      uPlaces: places,
    });
    this.quads.showCopies(quads.colours.length, {
      aFirst: quads.firstCorners,
      aLast: quads.lastCorners,
      aColour: quads.colours,
    });
    this.lattice.showRasters(lattice && { uOwners: lattice.owners, uColours: lattice.colours });
    showDiscs(this.discs, discs);
    // Points are drawn smaller the more of them there are.
    this.discs.style.uLeast = Math.min(4, Math.max(1, 200 / Math.sqrt(discs?.colours.length ?? 0)));
    const isPale =
      ground.palette.length === 1 || ["grey", "diverging"].includes(keys.field?.scale.map ?? "grey");
    this.streamlines.style.uInk = isPale ? DARK_INK : LIGHT_INK;
    this.streamlines.showCopies(streamlines.length / 4, { aSegment: streamlines });
    this.walls.showCopies(walls.length / 4, { aSegment: walls });
    const pieces = tubes && { aSegment: tubes.segments, aRadius: tubes.radii, aColour: tubes.colours };
    for (const mark of this.tubes) mark.showCopies(tubes?.radii.length ?? 0, pieces ?? {});
  }

  draw(view: View, pixelRatio: number, smooth: boolean, rings: Omit<Discs, "cells"> | undefined): void {
    showDiscs(this.rings, rings);
    Object.assign(this.view.uniforms, {
      uCentre: view.toPlane(view.middle),
      uScreen: view.screen,
      uPlane: view.size,
      uScale: view.scale,
      uSmooth: Number(smooth),
    });
    const [width, height] = view.screen.map((side) => Math.max(1, Math.round(side * pixelRatio)));
    if (width !== this.renderer.width || height !== this.renderer.height) this.renderer.resize(width, height);
    this.renderer.render(this.stage);
  }

  /** Call this straight after `draw`. */
  snapshot(): Promise<ImageBitmap> {
    return createImageBitmap(this.renderer.canvas);
  }

  private lines(uWidth: number, uInk: readonly number[]): Mark {
    return new Mark(LINES, this.view, { style: { uWidth, uInk }, copies: { aSegment: "float32x4" } });
  }

  private capsules(uRim: number): Mark {
    const copies = { aSegment: "float32x4", aRadius: "float32", aColour: "unorm8x4" } as const;
    return new Mark(TUBES, this.view, { style: { uRim }, copies });
  }

  private circles(uHollow: number): Mark {
    const copies = { aCircle: "float32x3", aColour: "unorm8x4" } as const;
    return new Mark(DISCS, this.view, { style: { uHollow, uLeast: 8 }, copies });
  }
}

function showDiscs(mark: Mark, discs: Omit<Discs, "cells"> | undefined): void {
  mark.showCopies(
    discs?.colours.length ?? 0,
    discs ? { aCircle: discs.circles, aColour: discs.colours } : {},
  );
}
