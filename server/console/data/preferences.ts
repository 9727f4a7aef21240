/** What the browser keeps between visits. Its storage may be full or turned off, and then nothing is kept. */
export function recall(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(`kithdb.${key}`) ?? "null");
  } catch {
    return null;
  }
}

export function remember(key: string, value: unknown): void {
  try {
    localStorage.setItem(`kithdb.${key}`, JSON.stringify(value));
  } catch {
    // The page works without.
  }
}
