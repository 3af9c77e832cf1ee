/** Well-known distance functions and implicit surfaces. Each has its `field`, and the names that it uses. All fit in ±1.3. */
const clampedProjection = (point, edge) =>
  `${point} - ${edge} * clamp(dot(${point}, ${edge}) / dot(${edge}, ${edge}), 0, 1)`;
const extruded = (profile, excess) => ({
  w: `vec2(${profile}, ${excess})`,
  field: 'min(max(w.x, w.y), 0) + length(max(w, 0))',
});
const BOX = { q: 'abs(p) - vec3(0.8, 0.5, 0.6)', box: 'length(max(q, 0)) + min(max(q.x, q.y, q.z), 0)' };
const RADIAL = { q: 'vec2(length(p.xz), p.y)' };
const BALL = { ball: 'length(p - vec3(0.4, 0.4, 0.4)) - 0.6' };

/** The distance to a convex polygon around the origin: the root of the least squared distance to an edge, signed. */
function polygon(point, corners) {
  const names = {};
  const edges = corners.map(([x, y], i) => {
    const [nextX, nextY] = corners[(i + 1) % corners.length];
    names[`e${i}`] = `vec2(${nextX - x}, ${nextY - y})`;
    names[`v${i}`] = `${point} - vec2(${x}, ${y})`;
    names[`d${i}`] = clampedProjection(`v${i}`, `e${i}`);
    return { squared: `dot(d${i}, d${i})`, side: `v${i}.x * e${i}.y - v${i}.y * e${i}.x` };
  });
  const all = (part) => edges.map((edge) => edge[part]).join(', ');
  return { ...names, profile: `sqrt(min(${all('squared')})) * sign(max(${all('side')}))` };
}
const regular = (sides, radius) =>
  Array.from({ length: sides }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => Number((radius * wave((2 * Math.PI * i) / sides)).toFixed(4))),
  );
const bar = (x, y, z) => `length(max(vec3(${x}, ${y}, ${z}), 0)) + min(max(${x}, ${y}, ${z}), 0)`;

export const DISTANCE_FUNCTIONS = {
  box: { ...BOX, field: 'box' },
  'rounded box': { ...BOX, field: 'box - 0.15' },
  'box by its greatest excess': { ...BOX, field: 'max(q.x, q.y, q.z)' },
  'box by a choice': { ...BOX, m: 'max(q.x, q.y, q.z)', field: 'm > 0 ? length(max(q, 0)) : m' },
  'box frame': {
    a: 'abs(p) - 0.8',
    b: 'abs(a + 0.12) - 0.12',
    field: `min(${bar('a.x', 'b.y', 'b.z')}, ${bar('b.x', 'a.y', 'b.z')}, ${bar('b.x', 'b.y', 'a.z')})`,
  },
  cylinder: extruded('length(p.xz) - 0.7', 'abs(p.y) - 0.6'),
  'cylinder between two points': {
    axis: 'normalize(vec3(1, 2, 0.5))',
    x: 'length(p - axis * dot(p, axis)) - 0.5',
    y: 'abs(dot(p, axis)) - 0.7',
    squared: 'max(x, y) < 0 ? -min(x * x, y * y) : (x > 0 ? x * x : 0) + (y > 0 ? y * y : 0)',
    field: 'sign(squared) * sqrt(abs(squared))',
  },
  pipe: extruded('abs(length(p.xz) - 0.6) - 0.15', 'abs(p.y) - 0.6'),
  capsule: { a: 'p + 0.5', e: 'vec3(1, 1, 0.8)', field: `length(${clampedProjection('a', 'e')}) - 0.4` },
  cone: {
    ...RADIAL,
    ...polygon('q', [
      [0.8, -0.7],
      [0, 0.9],
      [-0.8, -0.7],
    ]),
    field: 'profile',
  },
  'capped cone': {
    ...RADIAL,
    ...polygon('q', [
      [0.9, -0.6],
      [0.4, 0.6],
      [-0.4, 0.6],
      [-0.9, -0.6],
    ]),
    field: 'profile',
  },
  'cone as a bound': { ...RADIAL, field: 'max(dot(q, vec2(0.8, 0.6)) - 0.4, -0.6 - p.y)' },
  'round cone': {
    q: 'vec2(length(p.xz), p.y + 0.4)',
    k: 'dot(q, vec2(-0.28, 0.96))',
    field: 'k < 0 ? length(q) - 0.6 : k > 0.96 ? length(q - vec2(0, 1)) - 0.32 : dot(q, vec2(0.96, 0.28)) - 0.6',
  },
  'solid angle': {
    q: 'vec2(length(p.xz), p.y + 0.5)',
    c: 'vec2(0.6, 0.8)',
    field: 'max(length(q) - 1.4, length(q - c * clamp(dot(q, c), 0, 1.4)) * sign(c.y * q.x - c.x * q.y))',
  },
  'triangular prism': { ...polygon('p.xy', regular(3, 0.9)), ...extruded('profile', 'abs(p.z) - 0.5') },
  'hexagonal prism': { ...polygon('p.xy', regular(6, 0.8)), ...extruded('profile', 'abs(p.z) - 0.5') },
  rhombus: {
    ...polygon('p.xz', [
      [1.1, 0],
      [0, 0.7],
      [-1.1, 0],
      [0, -0.7],
    ]),
    ...extruded('profile', 'abs(p.y) - 0.3'),
  },
  pyramid: {
    q: 'vec2(max(abs(p.x), abs(p.z)), p.y)',
    ...polygon('q', [
      [0.8, -0.6],
      [0, 0.9],
      [-0.8, -0.6],
    ]),
    field: 'profile',
  },
  octahedron: { field: '(dot(abs(p), vec3(1)) - 1.1) / sqrt(3)' },
  tetrahedron: { field: '(max(abs(p.x + p.y) - p.z, abs(p.x - p.y) + p.z) - 0.7) / sqrt(3)' },
  dodecahedron: {
    a: 'abs(p)',
    g: 'normalize(vec3(1.618, 1, 0))',
    field: 'max(dot(a, g), dot(a, g.yzx), dot(a, g.zxy)) - 0.8',
  },
  torus: { field: 'length(vec2(length(p.xz) - 0.8, p.y)) - 0.3' },
  'square torus': extruded('abs(length(p.xz) - 0.8) - 0.25', 'abs(p.y) - 0.25'),
  'capped torus': {
    a: 'vec2(abs(p.x), p.y)',
    k: '-0.6 * a.x > 0.8 * a.y ? dot(a, vec2(0.8, -0.6)) : length(a)',
    field: 'sqrt(dot(p, p) + 0.64 - 1.6 * k) - 0.3',
  },
  link: { field: 'length(vec2(length(vec2(p.x, max(abs(p.y) - 0.4, 0))) - 0.5, p.z)) - 0.25' },
  ellipsoid: { r: 'vec3(1.1, 0.6, 0.8)', k: 'length(p / r)', field: 'k * (k - 1) / length(p / (r * r))' },
  hemisphere: extruded('length(p) - 1', 'p.y - 0.2'),
  bowl: { ...RADIAL, field: '(0.6 * q.x < 0.8 * q.y ? length(q - vec2(0.8, 0.6)) : abs(length(q) - 1)) - 0.08' },
  lens: { field: 'max(length(p - vec3(0, 0, 0.7)), length(p + vec3(0, 0, 0.7))) - 1.2' },
  union: { ...BOX, ...BALL, field: 'min(box, ball)' },
  difference: { ...BOX, ...BALL, field: 'max(box, -ball)' },
  'smooth union': {
    ...BOX,
    ...BALL,
    h: 'max(0.3 - abs(box - ball), 0) / 0.3',
    field: 'min(box, ball) - 0.075 * h * h',
  },
  'exponential union': { ...BOX, ...BALL, field: '-0.1 * log(exp(-10 * box) + exp(-10 * ball))' },
  'chamfered union': { ...BOX, ...BALL, field: 'min(box, ball, (box + ball - 0.1) / sqrt(2))' },
  'rounded union': { ...BOX, ...BALL, field: 'max(0.2, min(box, ball)) - length(max(0.2 - vec2(box, ball), 0))' },
  'cut onion': { ...BOX, field: 'max(abs(box + 0.1) - 0.1, p.y - 0.2)' },
  'twisted box': {
    t: 'vec3(cos(p.y) * p.x - sin(p.y) * p.z, p.y, sin(p.y) * p.x + cos(p.y) * p.z)',
    q: 'abs(t) - vec3(0.6, 0.9, 0.4)',
    field: BOX.box,
  },
  'repeated boxes': { q: 'abs(p - 0.8 * clamp(round(p / 0.8), -1, 1)) - 0.25', field: BOX.box },
  'boxes in a ring': {
    angle: 'mod(atan(p.z, p.x) + 0.6283185, 1.256637) - 0.6283185',
    q: 'abs(vec3(length(p.xz) * cos(angle) - 0.8, p.y, length(p.xz) * sin(angle))) - 0.25',
    field: BOX.box,
  },
  'Menger sponge': {
    q: 'abs(p) - 0.75',
    box: BOX.box,
    r: 'abs(1 - 3 * abs(mod(p / 0.75, 2) - 1))',
    field: 'max(box, (min(max(r.x, r.y), max(r.y, r.z), max(r.z, r.x)) - 1) / 4)',
  },
  gyroid: { field: 'max(abs(dot(sin(4 * p), cos(4 * p.yzx))) - 0.4, length(p) - 1.1)' },
  metaballs: { field: '1 - 0.2 / dot(p - 0.35, p - 0.35) - 0.3 / dot(p + 0.35, p + 0.35)' },
  'box with no slope inside': { ...BOX, field: 'max(box, -1e-9)' },
  'box with no slope outside': { ...BOX, field: 'min(box, 0)' },
  'box cubed': { ...BOX, field: 'pow(box, 3)' },
  'box by its cube root': { ...BOX, field: 'sign(box) * pow(abs(box), 1 / 3)' },
};
