/** Every shader works in the plane's coordinates, and sizes its lines in CSS pixels. */
const HEADER = `#version 300 es
precision highp float;
uniform vec2 uCentre;
uniform vec2 uScreen;
uniform vec2 uPlane;
uniform float uScale;
uniform float uSmooth;
vec4 project(vec2 point, vec2 pixels) {
  return vec4(2.0 * ((point - uCentre) * uScale + pixels) / uScreen, 0.0, 1.0);
}
`;

export interface Program {
  vertex: string;
  fragment: string;
}

const WHOLE_PLANE = `${HEADER}
in vec2 aPosition;
out vec2 vShare;
void main() {
  vShare = 0.5 + 0.5 * aPosition;
  gl_Position = project(vShare * uPlane, vec2(0.0));
}`;

/** Dividing by the interpolated mask keeps the voxels that do not exist out of their neighbours' values. */
export const GROUND: Program = {
  vertex: WHOLE_PLANE,
  fragment: `${HEADER}
uniform sampler2D uSteps;
uniform sampler2D uPalette;
uniform sampler2D uPlaces;
in vec2 vShare;
out vec4 colour;
vec2 placeAt(int step) {
  vec4 bytes = texelFetch(uPlaces, ivec2(step, 0), 0);
  return (bytes.rb + 256.0 * bytes.ga) / 257.0;
}
vec2 placeOf(float share) {
  float steps = float(textureSize(uPlaces, 0).x - 1);
  float before = clamp(floor(share * steps), 0.0, steps - 1.0);
  return mix(placeAt(int(before)), placeAt(int(before) + 1), share * steps - before);
}
void main() {
  vec2 place = vec2(placeOf(vShare.x).x, placeOf(vShare.y).y);
  vec2 size = vec2(textureSize(uSteps, 0));
  vec2 texel = texture(uSteps, mix((floor(place * size) + 0.5) / size, place, uSmooth)).rg;
  float cover = clamp(0.5 + (texel.g - 0.5) * max(1.0, uScale * uPlane.x / size.x), 0.0, 1.0);
  float level = (255.0 * texel.r / max(texel.g, 0.004) + 0.5) / 256.0;
  colour = vec4(texture(uPalette, vec2(level, 0.5)).rgb, 1.0) * cover;
}`,
};

/** A pixel belongs to the cell with most weight among the four nearest sites, and is on its outline if that is close. */
export const LATTICE: Program = {
  vertex: WHOLE_PLANE,
  fragment: `${HEADER}
uniform sampler2D uOwners;
uniform sampler2D uColours;
in vec2 vShare;
out vec4 colour;
vec4 site(sampler2D sites, ivec2 at) {
  return texelFetch(sites, clamp(at, ivec2(0), textureSize(sites, 0) - 1), 0);
}
void main() {
  vec2 size = vec2(textureSize(uOwners, 0));
  float pixels = uScale * uPlane.x / size.x;
  float sharpness = mix(max(1.0, pixels / 3.0), 1.0, uSmooth);
  vec2 place = vShare * size - 0.5;
  ivec2 corner = ivec2(floor(place));
  vec2 f = clamp(0.5 + (fract(place) - 0.5) * sharpness, 0.0, 1.0);
  vec4 weights = vec4((1.0 - f.x) * (1.0 - f.y), f.x * (1.0 - f.y), (1.0 - f.x) * f.y, f.x * f.y);
  vec4 a = site(uOwners, corner), b = site(uOwners, corner + ivec2(1, 0));
  vec4 c = site(uOwners, corner + ivec2(0, 1)), d = site(uOwners, corner + ivec2(1, 1));
  vec4 votes = mat4(true, a == b, a == c, a == d, a == b, true, b == c, b == d,
                    a == c, b == c, true, c == d, a == d, b == d, c == d, true) * weights;
  float most = max(max(votes.x, votes.y), max(votes.z, votes.w));
  ivec2 winner = votes.x == most ? ivec2(0, 0) : votes.y == most ? ivec2(1, 0) : votes.z == most ? ivec2(0, 1) : ivec2(1, 1);
  vec4 own = site(uColours, corner + winner);
  float depth = most > 0.999 ? 9.0 : max(most - 0.5, 0.0) * pixels / sharpness;
  float outline = 1.0 - smoothstep(0.1, 1.0, depth);
  colour = vec4(own.rgb * (1.0 - clamp(0.2 + 0.08 * pixels, 0.0, 0.5) * outline), 1.0) * own.a;
}`,
};

/** A disc is never too small to see, and has a darker rim once it is large enough. With uHollow it is a ring. */
export const DISCS: Program = {
  vertex: `${HEADER}
uniform float uLeast;
in vec2 aPosition;
in vec3 aCircle;
in vec4 aColour;
out vec2 vOffset;
flat out float vRadius;
flat out vec4 vColour;
void main() {
  vRadius = max(aCircle.z * uScale, aCircle.z > 0.0 ? 0.7 : uLeast);
  vOffset = aPosition * (vRadius + 0.5);
  vColour = aColour;
  gl_Position = project(aCircle.xy, vOffset);
}`,
  fragment: `${HEADER}
uniform float uHollow;
in vec2 vOffset;
flat in float vRadius;
flat in vec4 vColour;
out vec4 colour;
void main() {
  float depth = vRadius - length(vOffset);
  float cover = clamp(depth + 0.5, 0.0, 1.0) * vColour.a;
  float rim = (1.0 - smoothstep(0.5, 1.5, depth)) * smoothstep(1.5, 5.0, vRadius);
  vec4 disc = vec4(vColour.rgb * (1.0 - 0.4 * rim), 1.0);
  vec4 ring = vec4(mix(vColour.rgb, vec3(1.0), clamp(depth - 1.5, 0.0, 1.0)), 1.0) * clamp(4.0 - depth, 0.0, 1.0);
  colour = mix(disc, ring, uHollow) * cover;
}`,
};

export const LINES: Program = {
  vertex: `${HEADER}
uniform float uWidth;
in vec2 aPosition;
in vec4 aSegment;
out float vAcross;
void main() {
  vec2 along = normalize(aSegment.zw - aSegment.xy);
  vAcross = aPosition.y * (0.5 * uWidth + 0.5);
  gl_Position = project(aPosition.x < 0.0 ? aSegment.xy : aSegment.zw, vAcross * vec2(-along.y, along.x));
}`,
  fragment: `${HEADER}
uniform float uWidth;
uniform vec4 uInk;
in float vAcross;
out vec4 colour;
void main() {
  colour = vec4(uInk.rgb, 1.0) * uInk.a * clamp(0.5 * uWidth + 0.5 - abs(vAcross), 0.0, 1.0);
}`,
};

/** Lines with round ends, each of its own radius and colour. With uRim they are wider and darker, for an outline. */
export const TUBES: Program = {
  vertex: `${HEADER}
uniform float uRim;
in vec2 aPosition;
in vec4 aSegment;
in float aRadius;
in vec4 aColour;
out vec2 vOffset;
flat out vec2 vSize;
flat out vec3 vColour;
void main() {
  vec2 chord = (aSegment.zw - aSegment.xy) * uScale + vec2(1e-6, 0.0);
  vec2 along = normalize(chord);
  vSize = vec2(0.5 * length(chord), max(aRadius * uScale, 1.5) + uRim);
  vOffset = aPosition * vec2(vSize.x + vSize.y + 0.5, vSize.y + 0.5);
  vColour = aColour.rgb * (1.0 - 0.55 * uRim);
  gl_Position = project(0.5 * (aSegment.xy + aSegment.zw), vOffset.x * along + vOffset.y * vec2(-along.y, along.x));
}`,
  fragment: `${HEADER}
in vec2 vOffset;
flat in vec2 vSize;
flat in vec3 vColour;
out vec4 colour;
void main() {
  float depth = vSize.y - length(vec2(max(abs(vOffset.x) - vSize.x, 0.0), vOffset.y));
  colour = vec4(vColour, 1.0) * clamp(depth + 0.5, 0.0, 1.0);
}`,
};

/** Quadrilaterals of one colour each, from their first two and last two corners. */
export const QUADS: Program = {
  vertex: `${HEADER}
in vec2 aPosition;
in vec4 aFirst;
in vec4 aLast;
in vec4 aColour;
flat out vec4 vColour;
void main() {
  vec4 side = aPosition.y < 0.0 ? aFirst : aLast.zwxy;
  vColour = aColour;
  gl_Position = project(aPosition.x < 0.0 ? side.xy : side.zw, vec2(0.0));
}`,
  fragment: `${HEADER}
flat in vec4 vColour;
out vec4 colour;
void main() {
  colour = vColour;
}`,
};
