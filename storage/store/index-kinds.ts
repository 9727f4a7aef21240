import { BTREE } from "../indexes/btree/btree.ts";
import type { IndexKind } from "../indexes/index-kind.ts";
import { POINT } from "../indexes/point/point-tree.ts";
import { FULLTEXT, TRIGRAM } from "../indexes/text/text-index.ts";
import { VECTOR } from "../indexes/vector/vector-index.ts";

/** The kinds of index that every store has. */
export const INDEX_KINDS: readonly IndexKind[] = [BTREE, POINT, FULLTEXT, TRIGRAM, VECTOR];
