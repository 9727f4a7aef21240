import type { JSX } from "preact";
import type { Result } from "../data/database.ts";
import { counted, duration } from "../parts/text.ts";

/** The bars before the star say how many branches deep the operator is. */
const OPERATOR = /^([ |]*)\* (\S+) ?(.*)$/s;

export function isPlan({ columns }: Result): boolean {
  return columns.join() === "QUERY PLAN" || columns.join() === "OPERATOR,ACTUAL HITS,RELATIVE TIME,ABSOLUTE TIME";
}

export function PlanView({ result: { rows } }: Readonly<{ result: Result }>): JSX.Element {
  return (
    <div class="plan" tabIndex={0} aria-label="Plan">
      <p class="muted">
        Rows flow from the bottom up. An indented branch runs for each row that reaches the step above it.
      </p>
      <ol>
        {rows.map(({ values: [line, hits, share, time] }) => {
          const [, bars, name, details] = OPERATOR.exec(String(line)) ?? [];
          if (name === undefined) return null;
          return (
            <li style={{ "--depth": bars.split("|").length - 1 }}>
              <div class="step">
                <strong>{name}</strong> <code>{details}</code>
              </div>
              {hits !== undefined && (
                <div class="cost">
                  <span>{counted(Number(hits), "row")}</span>
                  <span>{milliseconds(parseFloat(String(time)))}</span>
                  <span class="bar" role="img" aria-label={`${String(share)} of the time`}>
                    <span style={{ width: `${parseFloat(String(share))}%` }} />
                  </span>
                </div>
              )}
            </li>
          );
        })}
      </ol>
    </div>
  );
}

function milliseconds(ms: number): string {
  return ms < 10 ? `${ms.toFixed(2)} ms` : duration(ms);
}
