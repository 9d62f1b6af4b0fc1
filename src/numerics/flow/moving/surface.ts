import { brief } from "../../../core/errors.ts";
import type { Faces } from "../faces.ts";
import { FlowFailure } from "../failure.ts";
import type { Mesh } from "../mesh.ts";
import { changeOver, type TimeStep } from "../time-step.ts";

/**
 * The top of a liquid that fills a plane mesh from below, as its mean height in each column. Within a column it is a
 * straight line. Steps advance the volume of each column by what crosses its sides, so the budget is exact.
 */
export class FreeSurface {
  /** For each column: its height, how fast that rises, and by how much it rose in the last step. */
  readonly state: Readonly<Record<"height" | "rate" | "rise", Float64Array>>;
  /** Where the step under way takes the surface to be, and its slope in each column. */
  readonly expected: Float64Array;
  readonly slopes: Float64Array;
  /** For each column, the height of the highest solid, inlet or outlet. */
  private readonly floor: Float64Array;

  /** With `isSymmetric` the stress that vanishes is 2 mu D n - p n, and otherwise mu du/dn - p n. */
  constructor(
    readonly mesh: Mesh,
    readonly isSymmetric: boolean,
  ) {
    const zeros = (): Float64Array => new Float64Array(mesh.x.cells);
    this.state = { height: zeros(), rate: zeros(), rise: zeros() };
    [this.expected, this.slopes, this.floor] = [zeros(), zeros(), zeros()];
  }

  /** What the liquid lacks of the whole mesh, so below 0. */
  get volume(): number {
    const { x, y } = this.mesh;
    return this.state.height.reduce((sum, height, column) => sum + x.widths[column] * (height - y.end), 0);
  }

  /** Along straight lines between the middles of the columns. */
  heightAt(at: number): number {
    const { x } = this.mesh;
    const [column, share] = x.straddle(at);
    const [left, right] = [column, column + 1].map((each) => this.state.height[this.within(each)]);
    return left + share * (right - left);
  }

  /** The length of the surface in a column. */
  lengthIn(column: number): number {
    const { x } = this.mesh;
    const slope = (this.heightAt(x.edges[column + 1]) - this.heightAt(x.edges[column])) / x.widths[column];
    return x.widths[column] * Math.sqrt(1 + slope * slope);
  }

  /** Notes what it must stay clear of. */
  fit({ cut, ports }: Faces): void {
    const { x, y } = this.mesh;
    const cover = (cell: number): void => {
      const column = cell % x.cells;
      this.floor[column] = Math.max(this.floor[column], y.edges[Math.floor(cell / x.cells) + 1]);
    };
    this.floor.fill(y.start);
    for (let cell = 0; cell < cut.fraction.length; cell++) if (cut.fraction[cell] < 0.999) cover(cell);
    for (const { cell, boundary } of ports) if (boundary.side[0] === "x") cover(cell);
  }

  /** Works out `expected` at the end of a step, or else now. */
  foresee(step?: TimeStep): void {
    const { expected, slopes, mesh } = this;
    const { height, rate, rise } = this.state;
    for (let column = 0; column < expected.length; column++)
      expected[column] = height[column] + (step ? changeOver(step, rate[column], rise[column]) : 0);
    this.requireRoom();

    // Van Leer's mean of the slopes on either side, or the one that there is.
    const slopeTo = (column: number, side: number): number => {
      const other = mesh.x.wrap(column + side);
      if (other < 0) return slopeTo(column, -side);
      return (side * (expected[other] - expected[column])) / mesh.x.spanOf(column + Math.max(0, side));
    };
    for (let column = 0; column < expected.length; column++) {
      const [left, right] = [slopeTo(column, -1), slopeTo(column, 1)];
      slopes[column] = left * right > 0 ? (2 * left * right) / (left + right) : 0;
    }
  }

  /** Takes the rates from the velocity u, and ends a step with them if there is one. */
  accept(faces: Faces, u: Float64Array, step?: TimeStep): void {
    const { height, rate, rise } = this.state;
    const { widths } = this.mesh.x;
    for (let column = 0, entering = this.flowAcross(faces, u, 0); column < height.length; column++) {
      const [leaving, bottom] = [this.flowAcross(faces, u, column + 1), faces.at(1, 0, column)];
      rate[column] = (entering - leaving + faces.area[bottom] * u[bottom]) / widths[column];
      entering = leaving;
      if (!step) continue;
      rise[column] = changeOver(step, rate[column], rise[column]);
      height[column] += rise[column];
    }
  }

  /**
   * The surface moves explicitly, so a step must follow each ripple of wavenumber k: its swing sqrt(g k), or its creep
   * g / (2 nu k) if that is slower.
   */
  longestStep(gravity: number, kinematicViscosity: number): number {
    const { x, y } = this.mesh;
    let fastest = 0;
    for (let k = Math.PI / x.widths.reduce((a, b) => Math.min(a, b)); k * (y.end - y.start) > 1; k /= 2)
      fastest = Math.max(fastest, Math.min(Math.sqrt(gravity * k), gravity / (2 * kinematicViscosity * k)));
    return 0.5 / fastest;
  }

  /** The liquid that crosses the line before a column, up to the height of the column that it comes from. */
  private flowAcross(faces: Faces, u: Float64Array, line: number): number {
    const { x, y } = this.mesh;
    const [left, right] = [line - 1, line].map((each, side) => {
      const column = this.within(each);
      return this.expected[column] + (0.5 - side) * x.widths[column] * this.slopes[column];
    });
    const top = u[faces.at(0, line, y.cellAt((left + right) / 2))] > 0 ? left : right;
    let flow = 0;
    for (let row = 0; row < y.cells && y.edges[row] < top; row++) {
      const face = faces.at(0, line, row);
      flow += faces.area[face] * u[face] * Math.min(1, (top - y.edges[row]) / y.widths[row]);
    }
    return flow;
  }

  private requireRoom(): void {
    const { x, y } = this.mesh;
    for (const [column, height] of this.expected.entries()) {
      const cell = y.widths[y.cellAt(height)];
      const where = (): string => `near x = ${brief(x.centres[column])}, the surface is within a cell of`;
      if (height > y.end - cell) throw new FlowFailure("overflowed", `${where()} the top of the domain`);
      if (!(height >= this.floor[column] + cell))
        throw new FlowFailure(
          "drained",
          `${where()} the floor, an obstacle, an inlet or an outlet, or below it`,
        );
    }
  }

  /** Beyond a side, the last column stands in. */
  private within(column: number): number {
    const { x } = this.mesh;
    return x.periodic ? x.wrap(column) : Math.min(Math.max(column, 0), x.cells - 1);
  }
}
