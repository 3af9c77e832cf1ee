/** Park and Miller's generator, so that a package which seeds itself gives the same noise in every run. */
export function seededRandom(state = 1) {
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
