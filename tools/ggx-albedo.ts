/** Integrates the table that `material/lobes/albedo.ts` reads. That takes too long to do at every start. */

const NODES = { roughness: 17, view: 25 };
const DECIMALS = 4;
/** The midpoint rule over the visible normals, of which half will do by symmetry. */
const STEPS = { height: 512, turn: 32 };
const LEAST_COSINE = 1e-8;
const LEAST_ALPHA = 1e-4;

const rootOf = (cosine: number, alpha: number): number => Math.sqrt(alpha ** 2 + (1 - alpha ** 2) * cosine ** 2);

/** The cosine at a place along a row. It inverts the look-up. */
function cosineAt(place: number, alpha: number): number {
  const half = place - alpha - 0.5;
  return Math.min(1, Math.max(LEAST_COSINE, half + Math.sqrt(half * half + 2 * place * alpha)));
}

/** The albedo of white facets, and how far the cosine that gives their mean Fresnel term is from the view's. */
function integrate(cosine: number, alpha: number): [albedo: number, shift: number] {
  const sine = Math.sqrt(1 - cosine ** 2);
  const root = rootOf(cosine, alpha);
  let albedo = 0;
  let grazing = 0;
  for (let turn = 0.5; turn < STEPS.turn; turn++) {
    const across = Math.cos((Math.PI * turn) / STEPS.turn);
    for (let step = 0.5; step < STEPS.height; step++) {
      // Steps are crowded towards the steepest facets, which lose the most.
      const share = step / STEPS.height;
      const z = share * share * (1 + cosine / root);
      const radius = Math.sqrt(1 - (z - cosine / root) ** 2);
      const x = alpha * (radius * across + (alpha * sine) / root);
      const length = Math.sqrt(x * x + alpha * alpha * radius * radius * (1 - across * across) + z * z);
      const facing = (x * sine + z * cosine) / length;
      const leaving = Math.max(0, (2 * facing * z) / length - cosine);
      const weight = (2 * share * leaving * (cosine + root)) / (leaving * root + cosine * rootOf(leaving, alpha));
      const tilt = 1 - facing;
      albedo += weight;
      grazing += weight * tilt * tilt * tilt * tilt * tilt;
    }
  }
  return [albedo / (STEPS.turn * STEPS.height), 1 - (grazing / albedo) ** 0.2 - cosine];
}

export function albedoTableSource(): string {
  const rows = Array.from({ length: NODES.roughness }, (_, row) => {
    const alpha = Math.max(LEAST_ALPHA, (row / (NODES.roughness - 1)) ** 2);
    const nodes = Array.from({ length: NODES.view }, (_, column) =>
      integrate(cosineAt(column / (NODES.view - 1), alpha), alpha),
    );
    return `  ${JSON.stringify(nodes.map((node) => node.map((value) => Number(value.toFixed(DECIMALS)))))},`;
  });
  return `/** For each roughness and view: the albedo of GGX, and the shift of its mean cosine. \`npm run schema\` writes this file. */

export const GGX_ALBEDO: readonly (readonly (readonly number[])[])[] = [
${rows.join('\n')}
];
`;
}
