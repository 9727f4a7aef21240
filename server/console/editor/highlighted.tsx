import type { ComponentChild, JSX } from "preact";
import { cypherTokens } from "./cypher-tokens.ts";

export function Highlighted({ text }: Readonly<{ text: string }>): JSX.Element {
  const pieces: ComponentChild[] = [];
  let done = 0;
  for (const { from, to, kind } of cypherTokens(text)) {
    pieces.push(text.slice(done, from), <span class={`tok-${kind}`}>{text.slice(from, (done = to))}</span>);
  }
  return (
    <pre class="code">
      {pieces}
      {text.slice(done)}
    </pre>
  );
}
