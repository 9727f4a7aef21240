import { Kind, NUMBER } from "../../core/values/types.ts";
import { entityKindOf, isOnly, type Expr, type ExprOf } from "../binder/tree/bound-expression.ts";
import type { FunctionArgument, ScalarFunction } from "../functions/declaration.ts";
import { findFunction } from "../functions/index.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import type { ArgumentCheck } from "../runtime/arguments.ts";
import type { Code } from "./code.ts";
import { assignValue, emitList, emitValue, withId } from "./expressions.ts";
import { emitLocated, possiblyStored } from "./stored-properties.ts";

export function emitCall({ name, args }: ExprOf<"Call">, code: Code): string {
  if (name === "id" && entityKindOf(args[0].type)) return withId(args[0], code, (id) => id);
  const property = name === "size" || name === "length" ? possiblyStored(args[0]) : undefined;
  if (property) return emitSizeOfProperty(name, property, code);
  const values = args.map((arg) => code.stash(emitValue(arg, code)));
  return name === "coalesce" ? `(${values.join(" ?? ")})` : emitBuiltin(name, args, values, code);
}

function emitSizeOfProperty(name: string, property: ExprOf<"Property">, code: Code): string {
  const located = emitLocated(property, code);
  const size = code.mutable(code.call("sizeOfCell", located.column, "tx.slot", "tx.budget"));
  code.block(`if (${size} === undefined)`, () => {
    code.line(`${size} = ${emitBuiltin(name, [property], [code.stash(located.value)], code)};`);
  });
  return size;
}

/** `values` names the value of each argument. */
function emitBuiltin(name: string, args: readonly Expr[], values: readonly string[], code: Code): string {
  const { args: declared, mayDefer } = findFunction(name) as ScalarFunction;
  const declaredAt = (i: number): FunctionArgument => declared[Math.min(i, declared.length - 1)];
  const checked = values.map((value, i) => checkedArgument(value, args[i], name, declaredAt(i), i, code));
  const plain = `${code.constant({ kind: "builtin", name })}(${["q", ...checked].join(", ")})`;
  const call = mayDefer ? code.paced(plain) : plain;
  const nullTests = values
    .filter((_, i) => !(declaredAt(i).type.kinds & Kind.Null))
    .map((value) => `${value} === null`);
  return nullTests.length === 0 ? call : `(${nullTests.join(" || ")} ? null : ${call})`;
}

/** Leaves the check out where the static type already guarantees it. */
export function checkedArgument(
  value: string,
  arg: Expr,
  callee: string,
  { name, type }: FunctionArgument,
  position: number,
  code: Code,
): string {
  if (isOnly(arg.type, type.kinds) && !type.element) return value;
  const check: ArgumentCheck = { callee, name, position, type };
  const converted = code.call("convertArgument", value, code.data(check), "q");
  if (!/^\w+$/.test(value)) return converted;
  // The usual arguments are told at a glance.
  const takes = (kinds: number): boolean => (type.kinds & kinds) === kinds;
  const tests = [
    ...(takes(NUMBER.kinds) ? [`typeof ${value} === "number"`, code.call("isNumeric", value)] : []),
    ...(takes(Kind.String) ? [`typeof ${value} === "string"`] : []),
    ...(takes(Kind.Date | Kind.LocalDateTime | Kind.ZonedDateTime) ? [code.call("isMoment", value)] : []),
    ...(takes(Kind.List) && !type.element ? [`Array.isArray(${value})`] : []),
  ];
  return tests.length === 0 ? converted : `(${tests.join(" || ")} ? ${value} : ${converted})`;
}

export function emitModuleCall(call: ExprOf<"ModuleCall">, code: Code): string {
  const result = code.batchedResults.get(call);
  if (result) return code.read(result);
  const { name, args } = call;
  return code.stash(
    `yield* ${code.call("callFunction", code.constant({ kind: "function", name }), emitList(args, code), "q")}`,
  );
}

export function emitCallProcedure(
  { name, args, memoryLimit, isVoid, outputs }: OperatorOf<"CallProcedure">,
  code: Code,
): void {
  const procedure = code.constant({ kind: "procedure", name });
  const rows = code.call("callProcedure", procedure, emitList(args, code), code.data(memoryLimit ?? Infinity), "q");
  const row = code.fresh("row");
  const { depth } = code;
  code.loop(`for (const ${row} of ${rows})`);
  code.line(`if (!Array.isArray(${row})) { yield ${row}; continue; }`);
  for (const { column, variable } of outputs) assignValue(variable, `${row}[${column}]`, code);
  if (isVoid) code.closeTo(depth);
}
