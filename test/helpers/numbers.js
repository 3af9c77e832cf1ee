/** Plain float64 arithmetic for expected values. It shares no code with the product. */

/** A Park–Miller generator. */
export function seededRandom(seed) {
  let state = ((Math.abs(seed) * 7919) % 2147483646) + 1;
  const next = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  next();
  return (low = 0, high = 1) => low + (high - low) * next();
}

/** The tests call this millions of times, and `Array.from` is several times slower. */
export function times(count, make) {
  const list = [];
  for (let i = 0; i < count; i++) list.push(make(i));
  return list;
}

export const add = (a, b) => a.map((part, i) => part + b[i]);
export const subtract = (a, b) => a.map((part, i) => part - b[i]);
export const scale = (a, factor) => a.map((part, i) => part * (Array.isArray(factor) ? factor[i] : factor));
export const dot = (a, b) => a.reduce((total, part, i) => total + part * b[i], 0);
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const unit = (a) => scale(a, 1 / Math.hypot(...a));
export const along = (origin, direction, distance) => add(origin, scale(direction, distance));

/** A statistic of no values is -Infinity or NaN, which can pass an assertion although nothing was checked. */
function requireValues(name, values) {
  if (!(values.length > 0)) throw new Error(`${name} was given no values.`);
}

function requireEqualLengths(name, a, b) {
  if (a.length !== b.length) throw new Error(`${name} was given lists of ${a.length} and ${b.length} values.`);
  requireValues(name, a);
}

export function mean(values) {
  requireValues('mean', values);
  return values.reduce((total, value) => total + value, 0) / values.length;
}

export function largest(values) {
  requireValues('largest', values);
  return values.reduce((best, value) => Math.max(best, value), -Infinity);
}

/** The largest absolute difference between corresponding values. */
export function worstGap(a, b) {
  requireEqualLengths('worstGap', a, b);
  return largest(Array.from(a, (value, i) => Math.abs(value - b[i])));
}

/** The population standard deviation. */
export function deviation(values) {
  requireValues('deviation', values);
  const center = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - center) ** 2)));
}

/** The correlation coefficient of two lists whose means are 0. */
export function correlation(a, b) {
  requireEqualLengths('correlation', a, b);
  return mean(a.map((value, i) => value * b[i])) / (deviation(a) * deviation(b));
}

export const randomPoint = (random, reach) => times(3, () => Math.fround(random(-reach, reach)));

export function randomDirection(random) {
  const point = randomPoint(random, 1);
  return dot(point, point) > 1 ? randomDirection(random) : unit(point);
}

export function tangentsOf(normal) {
  const first = unit(cross(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  return [first, cross(normal, first)];
}

/** The gradient by central differences. */
export function finiteGradient(field, point, step = 1e-6) {
  return times(3, (axis) => {
    const nudge = times(3, (other) => (other === axis ? step : 0));
    return (field(...add(point, nudge)) - field(...subtract(point, nudge))) / (2 * step);
  });
}

/** The first change of sign between `near` and `far`, by dense steps and then bisection. */
export function firstRoot(valueAt, near, far, steps) {
  const isInside = valueAt(near) < 0;
  const place = (step) => near + ((far - near) * step) / steps;
  for (let step = 1; step <= steps; step++) {
    if (valueAt(place(step)) < 0 === isInside) continue;
    let low = place(step - 1);
    let high = place(step);
    for (let round = 0; round < 40; round++) {
      const middle = (low + high) / 2;
      if (valueAt(middle) < 0 === isInside) low = middle;
      else high = middle;
    }
    return high;
  }
  return undefined;
}
