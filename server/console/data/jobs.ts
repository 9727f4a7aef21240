/** Work that a component starts. Only the latest counts, and it ends with the component. */
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf, type Control, type Progress } from "./database.ts";

export type JobState<T> = Readonly<
  | { kind: "idle" }
  | { kind: "cancelled" }
  | { kind: "running"; startedAt: number; progress: Progress }
  | { kind: "done"; value: T }
  | { kind: "failed"; message: string }
>;

export type Job<T> = Readonly<{
  state: JobState<T>;
  start: (work: (control: Control) => Promise<T>) => void;
  cancel: () => void;
}>;

export function useJob<T>(): Job<T> {
  const [state, setState] = useState<JobState<T>>({ kind: "idle" });
  const latest = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => latest.current?.abort(), []);
  return {
    state,
    start(work) {
      latest.current?.abort();
      const { signal } = (latest.current = new AbortController());
      const update = (next: JobState<T>): void => void (signal.aborted || setState(next));
      const startedAt = performance.now();
      const report = (progress: Progress): void => update({ kind: "running", startedAt, progress });
      report({});
      work({ signal, report }).then(
        (value) => update({ kind: "done", value }),
        (error: unknown) => update({ kind: "failed", message: messageOf(error) }),
      );
    },
    cancel() {
      latest.current?.abort();
      setState({ kind: "cancelled" });
    },
  };
}

/** Reads again whenever one of `inputs` changes, and keeps the former answer meanwhile. */
export function useLookUp<T>(
  read: (signal: AbortSignal) => Promise<T>,
  inputs: unknown[],
  isWanted = true,
): Readonly<{ value?: T; error?: string }> {
  const [answer, setAnswer] = useState<{ value?: T; error?: string }>({});
  useEffect(() => {
    const reading = new AbortController();
    const settle = (next: typeof answer): void => void (reading.signal.aborted || setAnswer(next));
    if (isWanted)
      read(reading.signal).then(
        (value) => settle({ value }),
        (error: unknown) => settle({ error: messageOf(error) }),
      );
    return () => reading.abort();
  }, [...inputs, isWanted]);
  return answer;
}
