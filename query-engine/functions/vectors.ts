import { argumentError } from "../../core/errors.ts";
import { FLOAT, LIST } from "../../core/values/types.ts";
import { float, type List } from "../../core/values/value.ts";
import { METRICS, scoreOf, vectorOf, type Metric } from "../../core/vectors/vectors.ts";
import { scalar, type ScalarFunction } from "./declaration.ts";

function similarity(name: string, metric: Metric, doc: string, example: ScalarFunction["example"]): ScalarFunction {
  return scalar({
    name,
    doc,
    args: [
      { name: "a", type: LIST },
      { name: "b", type: LIST },
    ],
    returns: FLOAT,
    example,
    run(context, first: List, second: List) {
      context.charge(first.length);
      const a = vectorOf(first, `The first vector of ${name}()`);
      const b = vectorOf(second, `The second vector of ${name}()`, a.length);
      if (metric === "cos" && !(a.some(Boolean) && b.some(Boolean)))
        throw argumentError(`A vector of ${name}() is all zeros, and so has no direction. Filter it out with WHERE.`);
      return float(scoreOf(metric, METRICS[metric].distance(a, b)));
    },
  });
}

export const VECTOR_FUNCTIONS: readonly ScalarFunction[] = [
  similarity("vector.similarity.cosine", "cos", "`(1 + cosine) / 2`, from 0 for opposite vectors to 1.", [
    "vector.similarity.cosine([1, 0], [0, 2.5])",
    "0.5",
  ]),
  similarity("vector.similarity.euclidean", "l2sq", "`1 / (1 + squared distance)`, from 0 for distant vectors to 1.", [
    "vector.similarity.euclidean([1, 0], [1, 2])",
    "0.2",
  ]),
];
