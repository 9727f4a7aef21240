import type { JSX } from "preact";
import type { Job } from "../data/jobs.ts";
import { Icon } from "./icon.tsx";
import { Failure, Notice } from "./notice.tsx";
import { counted } from "./text.ts";

/** A job's progress with a way to stop it, or why it has no result. */
export function JobStatus({
  job: { state, cancel },
}: Readonly<{ job: Pick<Job<unknown>, "state" | "cancel"> }>): JSX.Element | null {
  if (state.kind === "failed") return <Failure message={state.message} />;
  if (state.kind === "cancelled")
    return <Notice tone="info">Cancelled. What was not yet committed is rolled back.</Notice>;
  if (state.kind !== "running") return null;
  const { fraction, rows } = state.progress;
  const seconds = Math.floor((performance.now() - state.startedAt) / 1000);
  const facts = [
    fraction !== undefined && `${Math.floor(100 * fraction)}%`,
    rows && counted(rows, "row"),
    seconds && `${seconds} s`,
  ];
  return (
    <div class="running row">
      <progress
        key={fraction === undefined}
        aria-label="Progress"
        {...(fraction !== undefined && { value: fraction })}
      />
      <span class="muted grow">{["Running", ...facts.filter(Boolean)].join(" · ")}</span>
      <button onClick={cancel}>
        <Icon name="stop" />
        Cancel
      </button>
    </div>
  );
}
