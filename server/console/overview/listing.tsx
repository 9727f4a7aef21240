import type { ComponentChild, JSX } from "preact";
import { useState } from "preact/hooks";
import { grouped } from "../parts/text.ts";

const ROWS_AT_ONCE = 100;

type Props = Readonly<{
  title: string;
  columns: readonly string[];
  /** Undefined while they are being read. */
  rows: readonly (readonly ComponentChild[])[] | undefined;
  empty: string;
  error: string | undefined;
}>;

export function Listing({ title, columns, rows, empty, error }: Props): JSX.Element {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  const alignment = (cell: ComponentChild): string | undefined => (typeof cell === "number" ? "number" : undefined);
  return (
    <section class="card listing" aria-label={title}>
      <h2>{title}</h2>
      {rows === undefined || rows.length === 0 ? (
        <p class="muted">{error ?? (rows ? empty : "Reading…")}</p>
      ) : (
        <div class="scrolls">
          <table>
            <thead>
              <tr>
                {columns.map((name, i) => (
                  <th class={alignment(rows[0][i])}>{name}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, shown).map((cells) => (
                <tr>
                  {cells.map((cell) => (
                    <td class={alignment(cell)}>{typeof cell === "number" ? grouped(cell) : cell}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
          {rows.length > shown && (
            <button class="quiet" onClick={() => setShown(shown + ROWS_AT_ONCE)}>
              Show more
            </button>
          )}
        </div>
      )}
    </section>
  );
}
