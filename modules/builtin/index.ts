import * as connectivity from "./analysis/connectivity.ts";
import * as graph_analyzer from "./analysis/graph-analyzer.ts";
import * as igraphalg from "./analysis/igraphalg/index.ts";
import * as nxalg from "./analysis/nxalg/index.ts";
import * as pagerank from "./analysis/pagerank.ts";
import * as structure from "./analysis/structure.ts";
import * as wcc from "./analysis/wcc.ts";
import * as weakly_connected_components from "./analysis/weakly-connected-components.ts";
import { APOC_MODULES } from "./apoc/index.ts";
import * as community_detection from "./community/community-detection.ts";
import * as community from "./community/index.ts";
import * as leiden_community_detection from "./community/leiden-community-detection.ts";
import * as louvain from "./community/louvain.ts";
import * as nodegroups from "./community/nodegroups.ts";
import * as db from "./graph/db.ts";
import * as doModule from "./graph/do.ts";
import * as merge from "./graph/merge.ts";
import * as neighbors from "./graph/neighbors.ts";
import * as node from "./graph/node/index.ts";
import * as nodes from "./graph/nodes.ts";
import * as schema from "./graph/schema.ts";
import * as cross_database from "./io/cross-database.ts";
import * as gnn from "./io/gnn/index.ts";
import * as graph_io from "./io/graph-io.ts";
import * as dbCreate from "./search/db-create.ts";
import * as dbIndexFulltext from "./search/db-index-fulltext.ts";
import * as dbIndexVector from "./search/db-index-vector.ts";
import * as text_search from "./search/text-search.ts";
import * as vector_search from "./search/vector-search.ts";
import * as example from "./system/example.ts";
import * as mg from "./system/mg.ts";
import * as map from "./values/map/index.ts";
import * as mgps_cpp from "./values/mgps/cpp.ts";
import * as mgps from "./values/mgps/index.ts";

export const BUILTIN_MODULES = {
  ...APOC_MODULES,
  community,
  community_detection,
  connectivity,
  cross_database,
  db,
  "db.create": dbCreate,
  "db.index.fulltext": dbIndexFulltext,
  "db.index.vector": dbIndexVector,
  do: doModule,
  example,
  leiden_community_detection,
  igraphalg,
  gnn,
  graph_analyzer,
  graph_io,
  louvain,
  map,
  merge,
  mg,
  mgps,
  mgps_cpp,
  neighbors,
  node,
  nodegroups,
  nodes,
  nxalg,
  pagerank,
  schema,
  structure,
  text_search,
  vector_search,
  wcc,
  weakly_connected_components,
};
