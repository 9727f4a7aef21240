/**
 * The one copy of `text` that V8 keeps for the names of properties. Two such strings are compared by their addresses, and
 * a `Map` finds one without reading it. Unlike a substring, it keeps no other string alive.
 */
export function internText(text: string): string {
  const holder = Object.create(null) as Record<string, null>;
  holder[text] = null;
  return Object.keys(holder)[0];
}
