/**
 * A long run of CREATE elements becomes data for one loop, so its code does not grow with its length.
 * Constant property values go into the data. Other values are computed by a `switch` with one case
 * for each shape of expression: `date('2020-01-01')` and `date('1999-12-31')` share one.
 */
import { ByteWriter } from "../../core/bytes/bytes.ts";
import { writeValue } from "../../core/bytes/codec.ts";
import { UNKNOWN } from "../../core/values/types.ts";
import { isMap, type Value } from "../../core/values/value.ts";
import { constant, reference, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { Operator, OperatorOf } from "../planner/plan/plan.ts";
import { CONSTANT_VALUE, ScriptElement, type CreateScript } from "../runtime/create-script.ts";
import type { Code } from "./code.ts";
import { emitValue } from "./expressions.ts";

export type Element = OperatorOf<"CreateNode" | "CreateRelationship">;

export function fitsScript(operator: Operator): operator is Element {
  if ((operator.kind !== "CreateNode" && operator.kind !== "CreateRelationship") || operator.merging) return false;
  const tokens = operator.kind === "CreateNode" ? operator.labels : [operator.type];
  return tokens.every((token) => typeof token === "string") && propertiesOf(operator) !== undefined;
}

function propertiesOf({ properties }: Element): [string, Expr][] | undefined {
  if (properties === undefined) return [];
  if (properties.kind === "Map") return properties.keys.map((key, i) => [key, properties.args[i]]);
  if (properties.kind !== "Constant" || !isMap(properties.value)) return undefined;
  return Array.from(properties.value, ([key, value]) => [key, constant(value)]);
}

export function emitCreateScript(elements: readonly Element[], code: Code): void {
  const writer = new ScriptWriter(code);
  for (const element of elements) writer.write(element);
  const runner = code.hoist(`new ${code.runtime("ScriptRunner")}(${code.data(writer.script())}, q)`);
  const shape = code.fresh("shape");
  code.scoped(() => {
    code.loop(`for (const ${shape} of ${runner}.run(() => frame))`);
    code.open(`switch (${shape})`);
    writer.shapes.forEach((expr, i) =>
      code.block(`case ${i}:`, () => code.line(`${runner}.answer = ${emitValue(expr, code)}; break;`)),
    );
  });
}

/** Writes the layout that `ScriptRunner` documents. */
class ScriptWriter {
  readonly shapes: Expr[] = [];
  readonly #shapeNumbers = new Map<string, number>();
  readonly #names = new Map<string, number>();
  readonly #holes: Variable[] = [];
  readonly #out = new ByteWriter();

  constructor(private readonly code: Code) {}

  script(): CreateScript {
    return {
      bytes: this.#out.view(),
      names: [...this.#names.keys()],
      holes: this.#holes.map((hole) => this.code.frameSlot(hole)),
    };
  }

  write(element: Element): void {
    const out = this.#out;
    const properties = propertiesOf(element)!;
    out.unsigned(properties.length);
    for (const [key, value] of properties) {
      this.#writeName(key);
      this.#writeExpression(value);
    }
    out.unsigned(this.code.frameSlot(element.variable));
    if (element.kind === "CreateNode") {
      out.byte(ScriptElement.Node);
      out.unsigned(element.labels.length);
      for (const label of element.labels) this.#writeName(label as string);
    } else {
      out.byte(ScriptElement.Relationship);
      this.#writeName(element.type as string);
      for (const end of [element.start, element.end]) out.unsigned(this.code.frameSlot(end));
    }
  }

  #writeName(name: string): void {
    if (!this.#names.has(name)) this.#names.set(name, this.#names.size);
    this.#out.unsigned(this.#names.get(name)!);
  }

  #writeExpression(expr: Expr): void {
    if (expr.kind === "Constant") {
      this.#out.signed(CONSTANT_VALUE);
      return writeValue(this.#out, expr.value);
    }
    const constants: Value[] = [];
    const shape = this.#withHoles(expr, constants);
    const identity = JSON.stringify(shape, (_, field: unknown) =>
      field instanceof Map
        ? [...field]
        : typeof field === "bigint" || typeof field === "number"
          ? `${typeof field} ${Object.is(field, -0) ? "-0" : field}`
          : field,
    );
    if (!this.#shapeNumbers.has(identity)) this.#shapeNumbers.set(identity, this.shapes.push(shape) - 1);
    this.#out.signed(this.#shapeNumbers.get(identity)!);
    writeValue(this.#out, constants);
  }

  #withHoles(expr: Expr, constants: Value[]): Expr {
    if (expr.kind !== "Constant")
      return "args" in expr ? { ...expr, args: expr.args.map((arg) => this.#withHoles(arg, constants)) } : expr;
    const hole = constants.push(expr.value) - 1;
    return reference((this.#holes[hole] ??= this.code.options.planner.newVariable(UNKNOWN)));
  }
}
