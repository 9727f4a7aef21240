import type { JSX } from "preact";
import { exampleSetUp } from "../../../modules/builtin/system/example-graph.ts";
import type { Callable } from "../data/catalog.ts";
import { runOn, type Result } from "../data/database.ts";
import { useJob } from "../data/jobs.ts";
import { useWorkspace } from "../data/workspace.ts";
import { Highlighted } from "../editor/highlighted.tsx";
import { Icon } from "../parts/icon.tsx";
import { JobStatus } from "../parts/job-status.tsx";
import { Notice, Notifications } from "../parts/notice.tsx";
import { counted } from "../parts/text.ts";
import { ResultTable } from "../query/result-table.tsx";

/** These reach files or other servers, which no rollback restores, so their examples are read before they are run. */
const REACHES_OUTSIDE = /\b(cross_database\.|graph_io\.|mg\.(create|update|delete)_module_file)/;

/** Docs are Markdown. Code keeps its mark, and a link its words. */
function Prose({ text }: Readonly<{ text: string }>): JSX.Element {
  const pieces = text.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1").split("`");
  return <>{pieces.map((piece, i) => (i % 2 === 1 ? <code>{piece}</code> : piece))}</>;
}

export function CallableCard({ callable }: Readonly<{ callable: Callable }>): JSX.Element {
  const { name, kind, is_write, signature, doc, example, path } = callable;
  const { database, openQuery } = useWorkspace();
  const job = useJob<Readonly<{ result: Result; hadPeople: boolean }>>();
  const result = job.state.kind === "done" ? job.state.value : undefined;

  function tryOut(): void {
    job.start((control) =>
      database.use(async (connection) => {
        await connection.begin();
        async function setUp(): Promise<void> {
          for (const statement of exampleSetUp(name)) await runOn(connection, statement, {}, control);
        }
        // A user who may not create, or a constraint, leaves the example with the graph as it is.
        const hadPeople =
          path === "builtin" &&
          (await setUp().then(
            () => true,
            () => false,
          ));
        if (!hadPeople) await connection.rollback().then(() => connection.begin());
        return { result: await runOn(connection, example, {}, control), hadPeople };
      }),
    );
  }

  const described = callable.arguments.filter((argument) => argument.doc !== "");
  return (
    <article class="callable stack" aria-label={name}>
      <div class="row wrap">
        <h3>{name}</h3>
        {(kind === "function" || is_write) && <span class="tag">{is_write ? "writes" : kind}</span>}
      </div>
      <code class="signature">{signature.slice(name.length)}</code>
      {doc && (
        <p>
          <Prose text={doc} />
        </p>
      )}
      {described.length > 0 && (
        <dl class="properties">
          {described.map((argument) => (
            <>
              <dt>
                <code>{argument.name}</code>
              </dt>
              <dd>
                <Prose text={argument.doc} />
              </dd>
            </>
          ))}
        </dl>
      )}
      <Highlighted text={example} />
      <div class="row wrap">
        {!REACHES_OUTSIDE.test(example) && (
          <button disabled={job.state.kind === "running"} onClick={tryOut}>
            <Icon name="run" />
            Try it
          </button>
        )}
        <button class="quiet" onClick={() => openQuery(example)}>
          Open in Query
        </button>
      </div>
      <JobStatus job={job} />
      {result && (
        <Notice tone="success">
          {counted(result.result.rowCount, "row")}, from your graph
          {result.hadPeople && " with six example people added"}. Any change to the graph was rolled back.
        </Notice>
      )}
      {result && <Notifications notifications={result.result.notifications} />}
      {result && result.result.rowCount > 0 && <ResultTable result={result.result} />}
    </article>
  );
}
