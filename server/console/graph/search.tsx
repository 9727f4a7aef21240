import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { textOf } from "../parts/text.ts";
import type { Circle, Drawing } from "./drawing.ts";

const MOST_MATCHES = 8;

/** By caption first, then by any property. */
function matches(circles: readonly Circle[], wanted: string): Circle[] {
  const closeness = ({ id, caption, entities }: Circle): number => {
    const name = caption.toLowerCase();
    if (name.includes(wanted)) return name === wanted ? 0 : name.startsWith(wanted) ? 1 : 2;
    return entities &&
      [...entities.nodeProperties(id).values()].some((value) => textOf(value, entities).toLowerCase().includes(wanted))
      ? 3
      : -1;
  };
  const found = circles
    .map((circle) => ({ circle, closeness: closeness(circle) }))
    .filter((match) => match.closeness >= 0);
  return found
    .sort((a, b) => a.closeness - b.closeness)
    .slice(0, MOST_MATCHES)
    .map(({ circle }) => circle);
}

export function Search({
  drawing,
  onChoose,
}: Readonly<{ drawing: Drawing; onChoose: (circle: Circle) => void }>): JSX.Element {
  const [text, setText] = useState("");
  const found = useMemo(() => (text === "" ? [] : matches(drawing.circles, text.toLowerCase())), [drawing, text]);
  const label = drawing.shows === "nodes" ? "Find a node" : "Find a community";
  function choose(circle: Circle | undefined): void {
    if (circle === undefined) return;
    setText("");
    onChoose(circle);
  }
  return (
    <form role="search" onSubmit={(event) => (event.preventDefault(), choose(found[0]))}>
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        value={text}
        onInput={(event) => setText(event.currentTarget.value)}
      />
      <ul class="choices">
        {found.map((circle) => (
          <li>
            <button type="button" onClick={() => choose(circle)}>
              <span class="clipped">{circle.caption}</span>
            </button>
          </li>
        ))}
      </ul>
      {text !== "" && found.length === 0 && <p class="muted">Nothing in the drawing matches.</p>}
    </form>
  );
}
