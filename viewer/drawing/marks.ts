import {
  Buffer,
  BufferImageSource,
  BufferUsage,
  Geometry,
  Mesh,
  Shader,
  UniformGroup,
  type VertexFormat,
} from "pixi.js";
import type { Raster } from "./scene.ts";
import type { Program } from "./shaders.ts";

type Values = Readonly<Record<string, number | readonly number[]>>;

export function uniformGroup(values: Values): UniformGroup {
  const entries = Object.entries(values).map(([name, value]) => [
    name,
    typeof value === "number" ? { type: "f32", value } : { type: `vec${value.length}<f32>`, value },
  ]);
  return new UniformGroup(Object.fromEntries(entries));
}

interface MarkOptions {
  style?: Values;
  /** The names of the shader's textures. */
  rasters?: readonly string[];
  /** The attributes that differ from one copy of the mark to the next. */
  copies?: Readonly<Record<string, VertexFormat>>;
}

/** A square that a shader turns into a picture, or into any number of discs or lines in one draw call. */
export class Mark {
  readonly mesh: Mesh<Geometry, Shader>;
  readonly style: Record<string, unknown>;

  private readonly rasters = new Map<string, BufferImageSource>();

  constructor(gl: Program, view: UniformGroup, { style = {}, rasters = [], copies = {} }: MarkOptions) {
    const geometry = new Geometry({
      attributes: { aPosition: [-1, -1, 1, -1, 1, 1, -1, 1] },
      indexBuffer: [0, 1, 2, 0, 2, 3],
    });
    for (const [name, format] of Object.entries(copies)) {
      const usage = BufferUsage.VERTEX | BufferUsage.COPY_DST;
      geometry.addAttribute(name, {
        buffer: new Buffer({ data: new Float32Array(4), usage }),
        format,
        instance: true,
      });
    }
    for (const name of rasters) {
      const bytes = { resource: new Uint8Array(4), width: 1, height: 1 };
      this.rasters.set(
        name,
        new BufferImageSource({ ...bytes, format: "rgba8unorm", alphaMode: "no-premultiply-alpha" }),
      );
    }
    const own = uniformGroup(style);
    const shader = Shader.from({ gl, resources: { view, own, ...Object.fromEntries(this.rasters) } });
    this.mesh = new Mesh({ geometry, shader });
    this.style = own.uniforms;
  }

  /** Without rasters the mark is hidden. */
  showRasters(rasters: Readonly<Record<string, Raster>> | undefined): void {
    this.mesh.visible = rasters !== undefined;
    for (const [name, { width, height, texels }] of Object.entries(rasters ?? {})) {
      const source = this.rasters.get(name) as BufferImageSource;
      source.resource = new Uint8Array(texels.buffer);
      if (!source.resize(width, height)) source.update();
    }
  }

  showCopies(count: number, attributes: Readonly<Record<string, Float32Array | Uint32Array>>): void {
    this.mesh.visible = count > 0;
    if (count === 0) return;
    const { geometry } = this.mesh;
    geometry.instanceCount = count;
    for (const [name, data] of Object.entries(attributes)) geometry.getBuffer(name).data = data;
  }
}
