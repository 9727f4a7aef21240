/** Renames the words that have a meaning in one command only, so that they stay plain names everywhere else. */
import { CypherParser as T } from "../../grammar/generated/cypher-parser.ts";
import { textOf, type Tokens } from "./tokens.ts";

const INDEX_KINDS = new Set(["vector", "text", "fulltext", "point"]);
const BEFORE_INDEX = new Set<number>([T.GLOBAL, T.EDGE, T.RANGE]);

export function markCommandWords(tokens: Tokens): void {
  const [first] = tokens.types;
  if (first === T.SHOW) markFilter(tokens.types);
  else if (first === T.CREATE || first === T.DROP) markIndexWords(tokens);
}

/** After FOR, and after ON DATABASE, comes a name. */
function markFilter(types: number[]): void {
  const at = types.findIndex(
    (type, i) => (type === T.YIELD || type === T.WHERE) && i > 1 && types[i - 1] !== T.FOR && types[i - 2] !== T.ON,
  );
  if (at >= 0) types[at] = types[at] === T.YIELD ? T.SHOW_YIELD : T.SHOW_WHERE;
}

function markIndexWords(tokens: Tokens): void {
  const { types } = tokens;
  const wordAt = (at: number): string => (types[at] === T.NAME ? textOf(tokens, at).toLowerCase() : "");
  const hasKind = INDEX_KINDS.has(wordAt(1));
  let at = hasKind ? 2 : 1;
  while (BEFORE_INDEX.has(types[at])) at++;
  if (types[at] !== T.INDEX || types[at + 1] === T.EQUAL) return;
  if (hasKind) types[1] = T.INDEX_KIND;
  for (; at < types.length && types[at] !== T.OPEN_CURLY; at++) {
    const [word, next] = [wordAt(at), types[at + 1]];
    if (word === "each" && types[at - 1] === T.ON && next === T.OPEN_SQUARE) types[at] = T.EACH;
    if (word === "options" && (next === T.OPEN_CURLY || next === T.PARAMETER_NAME)) types[at] = T.OPTIONS;
  }
}
