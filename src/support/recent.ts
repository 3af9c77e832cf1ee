/** A least-recently-used cache, which drops values once their total size is past `most`. */
export function recent<T>(most: number, sizeOf: (value: T) => number = () => 1): (key: string, make: () => T) => T {
  const kept = new Map<string, T>();
  let total = 0;
  return (key, make) => {
    const value = kept.has(key) ? (kept.get(key) as T) : make();
    if (!kept.delete(key)) total += sizeOf(value);
    kept.set(key, value);
    for (const [oldestKey, oldest] of kept) {
      if (total <= most) break;
      kept.delete(oldestKey);
      total -= sizeOf(oldest);
    }
    return value;
  };
}
