import { defineDataSet } from "../data-set.ts";
import { ANALYTICAL } from "./analytical-queries.ts";
import { generate } from "./generate.ts";
import { INTERACTIVE } from "./interactive-queries.ts";
import { SCHEMA } from "./schema.ts";

export const FORUM = defineDataSet({
  name: "forum",
  schema: SCHEMA,
  generate,
  interactive: INTERACTIVE,
  analytical: ANALYTICAL,
});
