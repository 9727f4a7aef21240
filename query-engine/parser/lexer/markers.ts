/**
 * Renames the tokens whose meaning depends on something far ahead, so that the parser never has to search:
 *
 *     (a {k: ...})--(b)     is a pattern, so its first `(` becomes LINKED_OPEN
 *     (a {k: ...})--1       is a subtraction
 *
 * With brackets paired beforehand, each test jumps over their contents, and the whole pass is linear.
 * Nothing here looks at the value of a literal, which lift-literals.ts relies on.
 */
import { CypherParser as T } from "../../grammar/generated/cypher-parser.ts";
import { markBodyBars } from "./body-bars.ts";
import { markCaseVariables } from "./case-words.ts";
import { markCommandWords } from "./command-words.ts";
import { MAX_BRACKET_DEPTH } from "./limits.ts";
import { errorAt } from "./syntax-error.ts";
import { isName, isVariable, textOf, type Tokens } from "./tokens.ts";

const ITERATORS = new Set(["all", "any", "none", "single", "filter", "extract"]);
const SUBQUERIES = new Set(["exists", "count", "collect"]);
const AFTER_NODE_VARIABLE = new Set<number>([T.CLOSE, T.COLON, T.OPEN_CURLY, T.PARAMETER_NAME, T.WHERE]);
const AFTER_MAP_KEY = new Set<number>([T.COLON, T.COMMA, T.CLOSE_CURLY]);
const BEFORE_TYPE = new Set<number>([T.DOUBLE_COLON, T.TYPED]);

export function markTokens(tokens: Tokens): void {
  const { types } = tokens;
  const afterClose = pairBrackets(tokens);
  if (types.includes(T.CASE)) markCaseVariables(types, afterClose);
  for (let at = 0; at < types.length; at++) {
    if (types[at] === T.OPEN) {
      if (isLinkedNode(types, afterClose, at)) types[at] = T.LINKED_OPEN;
    } else if (isName(types[at])) types[at] = wordType(tokens, at);
  }
  markCommandWords(tokens);
  if (types.includes(T.BAR)) markBodyBars(tokens);
}

/** For each opening bracket, the index that follows its partner. Mismatches are left for the parser to report. */
function pairBrackets({ text, types, starts }: Tokens): number[] {
  const afterClose = new Array<number>(types.length).fill(types.length - 1);
  const open: number[] = [];
  for (let at = 0; at < types.length; at++) {
    const type = types[at];
    if (type === T.OPEN || type === T.OPEN_SQUARE || type === T.OPEN_CURLY) {
      if (open.push(at) > MAX_BRACKET_DEPTH) {
        const message = `Brackets nest more than ${MAX_BRACKET_DEPTH} deep here. Name the inner parts with WITH.`;
        throw errorAt(text, starts[at], message);
      }
    } else if (open.length > 0 && (type === T.CLOSE || type === T.CLOSE_SQUARE || type === T.CLOSE_CURLY)) {
      afterClose[open.pop()!] = at + 1;
    }
  }
  return afterClose;
}

function isLinkedNode(types: readonly number[], afterClose: readonly number[], open: number): boolean {
  let at = afterClose[open];
  if (types[at] === T.LESS) at++;
  if (types[at++] !== T.MINUS) return false;
  if (types[at] === T.OPEN_SQUARE) at = afterClose[at];
  if (types[at++] !== T.MINUS || !looksLikeNode(types, open)) return false;
  if (types[at] === T.GREATER) return true;
  if (types[at] === T.OPEN_CURLY) at = afterClose[at];
  else if (types[at] === T.PLUS || types[at] === T.STAR) at++;
  return types[at] === T.OPEN && looksLikeNode(types, at);
}

function looksLikeNode(types: readonly number[], open: number): boolean {
  const first = types[open + 1];
  if (isVariable(first)) return AFTER_NODE_VARIABLE.has(types[open + 2]);
  return first !== T.PARAMETER_NAME && AFTER_NODE_VARIABLE.has(first);
}

function wordType(tokens: Tokens, at: number): number {
  const { types } = tokens;
  const type = types[at];
  const next = types[at + 1];
  if ((next !== T.OPEN && next !== T.OPEN_CURLY && next !== T.LESS) || types[at - 1] === T.DOT) return type;

  const word = textOf(tokens, at).toLowerCase();
  const startsWithName = isName(types[at + 2]);
  if (next === T.OPEN) {
    if (startsWithName && types[at + 3] === T.IN && ITERATORS.has(word)) return T.ITERATOR;
    return startsWithName && types[at + 3] === T.EQUAL && word === "reduce" ? T.REDUCE : type;
  }
  if (next === T.OPEN_CURLY) {
    const holdsQuery = startsWithName ? !AFTER_MAP_KEY.has(types[at + 3]) : types[at + 2] === T.OPEN;
    return holdsQuery && SUBQUERIES.has(word) ? T.SUBQUERY : type;
  }
  const isType = BEFORE_TYPE.has(types[at - 1]) || types[at - 2] === T.LIST_OF;
  return isType && word === "list" ? T.LIST_OF : type;
}
