/**
 * Finds the cheapest order of moves by dynamic programming. For each set of bound variables it keeps the cheapest way
 * there, and extends the sets in order of size. Of the sets of one size it extends only the `width` most promising, so a
 * small pattern is searched in full and a large one in bounded time.
 *
 * @see P. Selinger and others, "Access path selection in a relational database management system", 1979.
 */
import { combine, mix } from "../../../core/values/hash.ts";
import { COST } from "../estimates/costs.ts";
import { after, type Move, type Problem, type State } from "../moves/moves.ts";
import { bitsOf } from "../patterns/pattern.ts";

export type SearchOptions = Readonly<{
  width: number;
  movesFrom: (state: State, mostCost: number) => readonly Move[];
  /** States that cost this much are of no interest. */
  mostCost?: number;
}>;

/** A later state must be this much cheaper to replace an earlier one, so that ties go to the order of the text. */
export const CLEAR_GAIN = 0.99;

/** Moves of different sizes do not compete for width, so a state may make this many more than that. */
const SPARE_MOVES = 4;

export function startOf({ given }: Problem): State {
  return { bound: given, counted: 0n, rows: 1, cost: 0, setUp: 0 };
}

/** With that of handing the rows on. */
export function totalCost({ cost, rows }: State): number {
  return cost + rows * COST.row;
}

/** The same for only the first `limit` rows. */
export function costOfFirst(state: State, limit = Infinity): number {
  return state.setUp + (totalCost(state) - state.setUp) * Math.min(1, limit / state.rows);
}

/** `best` is the cheapest state that covers the pattern, and `reached` are all that were extended. */
export function search(problem: Problem, options: SearchOptions): { best?: State; reached: State[] } {
  const { pattern, planning, runs } = problem;
  const whole = pattern.own | pattern.outer;
  const shift = BigInt(whole.toString(2).length);
  const levels: Map<bigint, State>[] = [new Map([[0n, startOf(problem)]])];
  const isScrambled = !planning.uses("costModel");
  const isAsWritten = !planning.uses("joinOrder");
  const reached: State[] = [];
  let best: State | undefined;
  let { mostCost = Infinity } = options;
  for (let size = 0; size < levels.length; size++) {
    if (!levels[size]) continue;
    const states = [...levels[size].values()];
    const width = planning.movesLeft > 0 ? options.width : 1;
    if (states.length > width) states.sort((a, b) => totalCost(a) - totalCost(b)).length = width;
    for (const state of states) {
      if (state.cost >= mostCost) continue;
      reached.push(state);
      if (state.bound === whole) continue;
      const moves = options.movesFrom(state, mostCost);
      planning.movesLeft -= moves.length;
      const weighed = isScrambled ? moves.map((move, i) => scrambled(move, state, i)) : moves;
      for (const move of isAsWritten ? weighed.slice(0, 1) : mostPromising(weighed, width + SPARE_MOVES)) {
        const next = after(state, move, runs);
        if (next.cost >= mostCost) continue;
        if (next.bound === whole && (!best || totalCost(next) < CLEAR_GAIN * totalCost(best))) {
          best = next;
          mostCost = Math.min(mostCost, totalCost(best));
        }
        const level = (levels[size + bitsOf(move.adds).length] ??= new Map());
        const key = next.counted === 0n ? next.bound : next.bound | (next.counted << shift);
        const rival = level.get(key);
        if (!rival || next.cost < CLEAR_GAIN * rival.cost) level.set(key, next);
      }
    }
  }
  return { best: best ?? reached.find(({ bound }) => bound === whole), reached };
}

/** Keeps their order. */
function mostPromising(moves: readonly Move[], count: number): readonly Move[] {
  if (moves.length <= count) return moves;
  const scoreOf = ({ cost, rows }: Move): number => cost + rows * COST.row;
  const worst = Float64Array.from(moves, scoreOf).sort()[count - 1];
  return moves.filter((move) => scoreOf(move) <= worst).slice(0, 2 * count);
}

function scrambled(move: Move, { bound, rows }: State, place: number): Move {
  const hash = mix(combine(combine(Number(BigInt.asIntN(32, bound)), place), Math.round(rows * 1000)));
  const factor = 2 ** ((hash & 7) - 5);
  return { ...move, cost: move.cost * factor, setUp: (move.setUp ?? 0) * factor ** 2 * 2 ** -6 };
}
