/** The data sets of the suites `workloads` and `workloads-kuzu`. */
import type { DataSet } from "./data-set.ts";
import { FORUM } from "./forum/index.ts";
import { PAYMENTS } from "./payments/index.ts";
import { SHOP } from "./shop/index.ts";

export const DATA_SETS: readonly DataSet[] = [FORUM, PAYMENTS, SHOP];
