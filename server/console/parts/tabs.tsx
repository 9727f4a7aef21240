import type { JSX } from "preact";

type Props<Name> = Readonly<{ label: string; names: readonly Name[]; current: Name; onChoose: (name: Name) => void }>;

const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** One stop for Tab, within which the arrow keys choose. */
export function Tabs<Name extends string>({ label, names, current, onChoose }: Props<Name>): JSX.Element {
  function move(event: KeyboardEvent): void {
    if (!(event.key in STEPS)) return;
    const next = (names.indexOf(current) + STEPS[event.key] + names.length) % names.length;
    onChoose(names[next]);
    ((event.currentTarget as HTMLElement).children[next] as HTMLElement).focus();
  }
  return (
    <div class="tabs" role="tablist" aria-label={label} onKeyDown={move}>
      {names.map((name) => (
        <button
          key={name}
          role="tab"
          aria-selected={name === current}
          tabIndex={name === current ? 0 : -1}
          onClick={() => onChoose(name)}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
