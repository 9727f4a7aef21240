import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { formatName } from "../../../core/printing/format.ts";
import { readSchema, type PropertyInfo } from "../data/catalog.ts";
import { useLookUp } from "../data/jobs.ts";
import { useWorkspace, type ViewProps } from "../data/workspace.ts";
import { grouped } from "../parts/text.ts";
import { FileButton } from "../start/welcome.tsx";
import { Listing } from "./listing.tsx";
import { RunningQueries } from "./running-queries.tsx";

type Row = Readonly<Record<string, unknown>>;

const labelsOf = (labels: readonly string[]): string => labels.map((label) => `:${formatName(label)}`).join("");
const listed = (names: unknown): string => [names ?? []].flat().join(", ");

export function OverviewView({ isShown }: ViewProps): JSX.Element {
  const { database, size, revision, changed, openQuery } = useWorkspace();
  const inputs = [database, revision];
  const useRows = (text: string) => useLookUp((signal) => database.records<Row>(text, {}, { signal }), inputs, isShown);
  const [storage, build, indexes, constraints] = [
    useRows("SHOW STORAGE INFO"),
    useRows("SHOW BUILD INFO"),
    useRows("SHOW INDEX INFO"),
    useRows("SHOW CONSTRAINT INFO"),
  ];
  const schema = useLookUp((signal) => readSchema(database, { signal }), inputs, isShown);
  const stored = (name: string): string | undefined =>
    (storage.value?.find((row) => row["storage info"] === name)?.value as string | undefined)?.replace(
      /(?<=\d)(?=[A-Z])/,
      " ",
    );
  const tiles = {
    Nodes: size && grouped(size.nodes),
    Relationships: size && grouped(size.relationships),
    "Data in memory": stored("memory_tracked"),
    "Process memory": stored("memory_res"),
    "On disk": stored("disk_usage"),
    Version: build.value?.find((row) => row["build info"] === "kithdb_version")?.value as string | undefined,
  };
  const sampleLink = (pattern: string, returned: string): JSX.Element => (
    <button
      class="link"
      title="Draw some"
      onClick={() =>
        openQuery(`MATCH ${returned === "path" ? "path = " : ""}${pattern} RETURN ${returned} LIMIT 100`, { run: true })
      }
    >
      {pattern}
    </button>
  );

  return (
    <>
      <div class="row">
        <h1 class="grow">Overview</h1>
        <FileButton label="Import a file" />
        <button onClick={changed}>Refresh</button>
      </div>
      <dl class="tiles">
        {Object.entries(tiles).map(([name, value]) => (
          <div class="card padded">
            <dt>{name}</dt>
            <dd>{value ?? "–"}</dd>
          </div>
        ))}
      </dl>
      <RunningQueries isShown={isShown} />
      <Listing
        title="Nodes"
        columns={["Labels", "Count", "Properties"]}
        empty="There are no nodes yet."
        error={schema.error}
        rows={schema.value?.nodes.map(({ labels, count, properties }) => [
          sampleLink(`(n${labelsOf(labels)})`, "n"),
          count,
          <Properties all={properties} />,
        ])}
      />
      <Listing
        title="Relationships"
        columns={["Pattern", "Count", "Properties"]}
        empty="There are no relationships yet."
        error={schema.error}
        rows={schema.value?.edges.map(({ type, start_node_labels, end_node_labels, count, properties }) => [
          sampleLink(`(${labelsOf(start_node_labels)})-[:${formatName(type)}]->(${labelsOf(end_node_labels)})`, "path"),
          count,
          <Properties all={properties} />,
        ])}
      />
      <Listing
        title="Indexes and constraints"
        columns={["Kind", "On", "Properties"]}
        empty="There are none. CREATE INDEX ON :Label(property) speeds up searches by that property."
        error={indexes.error && constraints.error}
        rows={
          (indexes.value ?? constraints.value) && [
            ...(indexes.value ?? []).map((row) => [
              `${String(row["index type"])} index`,
              listed(row.label),
              listed(row.property),
            ]),
            ...(constraints.value ?? []).map((row) => [
              `${String(row["constraint type"])} constraint`,
              listed(row.label),
              listed(row.properties),
            ]),
          ]
        }
      />
    </>
  );
}

const PROPERTIES_AT_ONCE = 20;

function Properties({ all }: Readonly<{ all: readonly PropertyInfo[] }>): JSX.Element {
  const [showsAll, setShowsAll] = useState(all.length <= PROPERTIES_AT_ONCE);
  return (
    <span class="row wrap">
      {(showsAll ? all : all.slice(0, PROPERTIES_AT_ONCE)).map(({ key, types, filling_factor }) => (
        <span class="tag">
          {key}{" "}
          <span class="muted">
            {types.map(({ type }) => type).join(" or ")}
            {filling_factor < 100 && `, ${Math.floor(filling_factor) || "<1"}%`}
          </span>
        </span>
      ))}
      {!showsAll && (
        <button class="link" onClick={() => setShowsAll(true)}>
          {grouped(all.length - PROPERTIES_AT_ONCE)} more
        </button>
      )}
    </span>
  );
}
