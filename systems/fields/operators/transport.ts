import { add, apply, choose, divide, multiply, raise, subtract } from "../../../src/expr/operations.ts";
import { isNumber, number, read, type Tree, varies } from "../../../src/expr/tree.ts";
import { outwardSign } from "../../../src/numerics/diffusion/faces.ts";
import type { Equation } from "../equation.ts";
import type { Discretisation } from "./discretisation.ts";
import { across, type InnerFaces, skewSlope, type WallFaces } from "./mesh.ts";

// A field's flux, -D grad u + v u + what is written, on each kind of face. Where a face moves, v is relative to it.

const [ZERO, HALF, ONE, TWO] = [0, 0.5, 1, 2].map(number);

/** Along the axis. */
export function innerFlux(space: Discretisation, equation: Equation, faces: InnerFaces): Tree {
  const { axis, distance } = faces;
  const crossing = (vector?: readonly Tree[]): Tree =>
    across(faces, (along) => space.onFaces(vector?.[along] ?? ZERO, faces));
  const u = space.stored(read(equation.field.binding));
  const [below, above] = [u.at(faces.below), u.at(faces.above)];
  const own = equation.flow ? space.speedsOf(equation.flow).on(faces) : crossing(equation.velocity);
  const drift = subtract(own, faces.mesh.velocityOf(faces));

  // A written flux is centred, and may hold a drift that all but cancels the face's own motion. So that is centred too.
  const isCentred = space.motion && equation.flux && !equation.velocity;
  const velocity = isCentred ? ZERO : drift;
  const swept = isCentred ? multiply(drift, space.onFaces(read(equation.field.binding), faces)) : ZERO;
  const skewed = skewFlux(equation, faces, () => meanDiffusivity(space, equation, faces));
  const written = add(add(crossing(equation.flux), swept), skewed);

  if (equation.isExponential) {
    const diffusivity = notNegative(space.onFaces(equation.diffusivityAlong(axis).tree, faces));
    const mixing = mixingRate(divide(diffusivity, distance), velocity);
    const up = multiply(add(mixing, forwards(velocity)), below);
    const down = multiply(add(mixing, backwards(velocity)), above);
    return add(written, subtract(up, down));
  }

  const diffused = multiply(
    divide(meanDiffusivity(space, equation, faces), distance),
    subtract(below, above),
  );
  const up = multiply(forwards(velocity), limited(farValues(space, equation, faces, 0), below, above));
  const down = multiply(backwards(velocity), limited(farValues(space, equation, faces, 1), above, below));
  return add(written, add(diffused, subtract(up, down)));
}

/** What the field's own law carries in, given its value on the wall. Fluid counts where it has no entry of its own. */
export function inwardFlux(space: Discretisation, equation: Equation, wall: WallFaces): Tree {
  const { binding } = equation.field;
  const inner = space.stored(read(binding)).at(wall.voxels);
  const outer = space.onWall(read(binding), wall);
  const condition = equation.conditionOn(wall.name);
  const velocity = condition ? inwardVelocity(space, equation, wall) : ZERO;

  const conductance = divide(diffusivityTowards(space, equation, wall), wall.depth);
  const mixing = (space.motion ? mixingAtEnd : mixingRate)(conductance, velocity);
  const diffused = multiply(mixing, subtract(outer, inner));
  const carried = condition?.isFlux || !equation.velocity ? upwind(velocity, outer, inner) : ZERO;
  const written = across(wall, (axis) => space.throughWall(equation.flux?.[axis] ?? ZERO, wall));
  const skewed = skewFlux(equation, wall, () => diffusivityTowards(space, equation, wall));
  return add(inwards(wall, add(written, skewed)), add(diffused, carried));
}

/** What diffuses through faces that lean, beyond what the drop between their two sides drives. */
function skewFlux({ field }: Equation, faces: InnerFaces | WallFaces, diffusivity: () => Tree): Tree {
  if (!faces.lean || !field.settings.diffusion) return ZERO;
  return subtract(ZERO, multiply(diffusivity(), skewSlope(faces, read(field.binding))));
}

/** What fluid brings in through a side of the box. A written velocity crosses only one that has no flux condition. */
export function inwardAdvection(space: Discretisation, equation: Equation, wall: WallFaces): Tree {
  const inner = space.stored(read(equation.field.binding)).at(wall.voxels);
  const held = equation.field.settings.inflow ? undefined : equation.conditionOn(wall.name)?.tree;
  const outer = space.onWall(held ?? equation.inflows.get(wall.wall) ?? ZERO, wall);
  const { flow } = equation;
  const velocity = flow
    ? inwards(wall, space.speedsOf(flow).on(wall))
    : inwardVelocity(space, equation, wall);
  return upwind(velocity, outer, inner);
}

/**
 * The next voxels on from the faces, on the lower or the upper side. A moving wall is crossed all the time, so beyond it
 * the field is continued through its value there, which keeps the last face of second order.
 */
function farValues(space: Discretisation, equation: Equation, faces: InnerFaces, side: 0 | 1): Tree {
  const u = space.stored(read(equation.field.binding));
  const far = u.at(side === 0 ? faces.farBelow : faces.farAbove);
  const end = space.movingMesh?.walls.find((wall) => wall.side === 2 * faces.axis + side);
  const outer = end && space.wallValues.nodeOf(equation, end);
  if (!end || !outer || faces.count === 0) return far;

  const rise = multiply(TWO, subtract(outer.at(), u.at(end.voxels)));
  const into = end.voxels.map((_, face) => side * (faces.count - end.count) + face);
  return add(far, space.graph.sum(faces.count, [{ tree: rise, sites: end.count, into }]).at());
}

/** Fluid never crosses the edge of a region that stays where it is. */
function inwardVelocity(space: Discretisation, { velocity }: Equation, wall: WallFaces): Tree {
  const own =
    velocity && (wall.wall !== "edge" || space.motion)
      ? across(wall, (axis) => space.onWall(velocity[axis], wall))
      : ZERO;
  return inwards(wall, subtract(own, wall.mesh.velocityOf(wall)));
}

export function inwards(wall: WallFaces, component: Tree): Tree {
  return outwardSign(wall.side) < 0 ? component : subtract(ZERO, component);
}

/** The same mean of two voxels as the stencil takes. */
export function meanDiffusivity(space: Discretisation, equation: Equation, faces: InnerFaces): Tree {
  const { tree, isNonlinear } = equation.diffusivityAlong(faces.axis);
  if (!varies(tree)) return notNegative(space.onVoxels(tree));

  const values = space.stored(notNegative(tree));
  const [below, above] = [values.at(faces.below), values.at(faces.above)];
  const [near, far] = [faces.share, subtract(ONE, faces.share)];
  if (isNonlinear) return add(multiply(far, below), multiply(near, above));
  const resistance = add(multiply(near, above), multiply(far, below));
  return choose(resistance, multiply(below, divide(above, resistance)), ZERO);
}

export function diffusivityTowards(space: Discretisation, equation: Equation, wall: WallFaces): Tree {
  const { tree, isNonlinear } = equation.diffusivityAlong(wall.axis);
  const diffusivity = notNegative(tree);
  if (!varies(tree)) return space.onVoxels(diffusivity);

  const inner = space.stored(diffusivity).at(wall.voxels);
  return isNonlinear ? multiply(HALF, add(inner, space.onWall(diffusivity, wall))) : inner;
}

/**
 * Scharfetter and Gummel's flux (IEEE Trans Electron Devices 16:64, 1969) is the upwind flux plus this rate times the
 * drop: (D / h) B(Pe), with the Peclet number Pe = |v| h / D and B(x) = x / (exp(x) - 1). It is exact at steady state.
 */
function mixingRate(conductance: Tree, velocity: Tree): Tree {
  if (isNumber(velocity, 0) || isNumber(conductance, 0)) return conductance;
  const speed = add(forwards(velocity), backwards(velocity));
  const peclet = divide(speed, conductance);

  const series = add(subtract(ONE, multiply(HALF, peclet)), divide(raise(peclet, TWO), number(12)));
  const bernoulli = choose(isBelow(peclet, 1e-3), series, divide(peclet, apply("expm1", peclet)));
  return choose(isBelow(peclet, 300), multiply(conductance, bernoulli), ZERO);
}

/**
 * The same where an end may move by the gradient on it, which is of second order only if it alone carries the diffusive
 * flux. So the drift takes the wall's own value, until an outflow is so fast that this would no longer be monotone.
 */
function mixingAtEnd(conductance: Tree, inflow: Tree): Tree {
  if (isNumber(inflow, 0) || isNumber(conductance, 0)) return conductance;
  return apply("max", subtract(conductance, backwards(inflow)), backwards(inflow));
}

/** Koren's (1993) value on the face between the upwind voxel and the downwind one. */
export function limited(farUpwind: Tree, upwind: Tree, downwind: Tree): Tree {
  const [behind, ahead] = [subtract(upwind, farUpwind), subtract(downwind, upwind)];
  const thirdOrder = divide(add(behind, multiply(TWO, ahead)), number(6));
  const rising = apply("max", ZERO, apply("min", thirdOrder, apply("min", behind, ahead)));
  const falling = apply("min", ZERO, apply("max", thirdOrder, apply("max", behind, ahead)));
  return add(upwind, add(rising, falling));
}

export function upwind(velocity: Tree, behind: Tree, ahead: Tree): Tree {
  return subtract(multiply(forwards(velocity), behind), multiply(backwards(velocity), ahead));
}

// Both are zero or more. At rest only one of them has a slope, or the two would count it twice.

function forwards(velocity: Tree): Tree {
  return choose(isBelow(velocity, 0), ZERO, velocity);
}

function backwards(velocity: Tree): Tree {
  return choose(isBelow(velocity, 0), subtract(ZERO, velocity), ZERO);
}

function isBelow(tree: Tree, level: number): Tree {
  return apply("<", tree, number(level));
}

/** A trial state may make a diffusivity negative. The accepted ones are held to account. */
function notNegative(diffusivity: Tree): Tree {
  return apply("max", diffusivity, ZERO);
}
