import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Empty, Failure } from "../parts/notice.tsx";
import { Tabs } from "../parts/tabs.tsx";
import { CallableCard } from "./callable-card.tsx";
import { DeleteDialog } from "./file-dialogs.tsx";
import { fileName, type Entry, type LoadError } from "./library.ts";
import { SourceEditor, type DraftProps } from "./source-editor.tsx";

type Props = DraftProps & Readonly<{ entry: Entry; search: string; onDeleted: () => void }>;

function explain({ path, line, message, is_loaded }: LoadError): string {
  const [first, ...rest] = message.split("\n");
  const place = line === null ? fileName(path) : `${fileName(path)}, line ${line}`;
  return [`${place}: ${first}${is_loaded ? " (The previous version still answers.)" : ""}`, ...rest].join("\n");
}

export function ModulePage({
  entry: { title, file, error, callables },
  search,
  draft,
  onDraft,
  onDeleted,
}: Props): JSX.Element {
  const [tab, setTab] = useState<"Source" | "Reference">(file ? "Source" : "Reference");
  const [isDeleting, setDeleting] = useState(false);
  const matching = callables.filter(({ name }) => name.toLowerCase().includes(search));
  return (
    <section class="card module-page" aria-label={title}>
      <div class="row toolbar">
        {file && <Tabs label="Show" names={["Source", "Reference"]} current={tab} onChoose={setTab} />}
        <h2 class="grow clipped" title={file?.path}>
          {title}
        </h2>
        {file?.is_editable && (
          <button class="quiet" onClick={() => setDeleting(true)}>
            Delete
          </button>
        )}
      </div>
      {error && <Failure message={explain(error)} />}
      {tab === "Source" && file && <SourceEditor file={file} error={error} draft={draft} onDraft={onDraft} />}
      {tab === "Reference" && (
        <div class="scrolls">
          {(matching.length > 0 ? matching : callables).map((callable) => (
            <CallableCard key={`${callable.kind} ${callable.name}`} callable={callable} />
          ))}
          {callables.length === 0 && (
            <Empty icon="modules" title="Nothing to call">
              <p>The procedures and functions that this file exports appear here once it loads.</p>
            </Empty>
          )}
        </div>
      )}
      {isDeleting && <DeleteDialog path={file!.path} onDeleted={onDeleted} onClose={() => setDeleting(false)} />}
    </section>
  );
}
