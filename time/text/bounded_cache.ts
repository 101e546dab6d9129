const LONGEST_KEY = 256;

/** Remembers the results of `create` for the latest `capacity` keys. Long keys are never kept. */
export function boundedCache<T>(capacity: number, create: (key: string) => T): (key: string) => T {
  const entries = new Map<string, T>();
  return (key) => {
    let value = entries.get(key);
    if (value !== undefined) return value;
    value = create(key);
    if (key.length > LONGEST_KEY) return value;
    if (entries.size === capacity) entries.delete(entries.keys().next().value!);
    entries.set(key, value);
    return value;
  };
}
