import type { Catalog } from "../../binder/context/catalog.ts";
import type { RewriteContext } from "../../rewrite/rewrites.ts";
import type { Estimates } from "../estimates/estimates.ts";
import type { Optimisation } from "../plan/optimisations.ts";
import type { Subplans } from "../plan/plan.ts";

/** What the passes over a plan need of the planner of its statement. */
export interface Refining extends Subplans, Pick<RewriteContext, "isReadOnly" | "newVariable"> {
  readonly catalog: Catalog;
  readonly estimates: Estimates;
  readonly cachesValues: boolean;
  readonly callsBatchedFunctions: boolean;
  uses(optimisation: Optimisation): boolean;
}
