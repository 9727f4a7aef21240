import { defineDataSet } from "../data-set.ts";
import { ANALYTICAL } from "./analytical-queries.ts";
import { generate } from "./generate.ts";
import { INTERACTIVE } from "./interactive-queries.ts";
import { SCHEMA } from "./schema.ts";

export const REGISTRY = defineDataSet({
  name: "registry",
  schema: SCHEMA,
  generate,
  interactive: INTERACTIVE,
  analytical: ANALYTICAL,
});
