import type { JSX } from "preact";

export type Scale = (value: number) => number;

export function linear([low, high]: readonly [number, number], [from, to]: readonly [number, number]): Scale {
  return (value) => from + ((value - low) / (high - low || 1)) * (to - from);
}

/** At most about `count` round values from `low` to `high`. */
export function roundTicks(low: number, high: number, count: number): number[] {
  const rough = (high - low || 1) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough)!;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(6)),
  );
}

export type Box = Readonly<{ left: number; right: number; top: number; bottom: number }>;

type Axis = Readonly<{ title: string; ticks: readonly number[]; scale: Scale }>;

export function Axes({
  box: { left, right, top, bottom },
  x,
  y,
}: Readonly<{ box: Box; x: Axis; y: Axis }>): JSX.Element {
  return (
    <g class="axes">
      <path d={`M${left} ${top}V${bottom}H${right}`} />
      {x.ticks.map((tick) => (
        <g transform={`translate(${x.scale(tick)} ${bottom})`}>
          <path d="M0 0v4" />
          <text y="17" text-anchor="middle">
            {tick.toLocaleString("en")}
          </text>
        </g>
      ))}
      {y.ticks.map((tick) => (
        <g transform={`translate(${left} ${y.scale(tick)})`}>
          <path d="M0 0h-4" />
          <text x="-8" y="4" text-anchor="end">
            {tick}
          </text>
        </g>
      ))}
      <text class="title" x={(left + right) / 2} y={bottom + 37} text-anchor="middle">
        {x.title}
      </text>
      <text class="title" transform={`translate(${left - 38} ${(top + bottom) / 2}) rotate(-90)`} text-anchor="middle">
        {y.title}
      </text>
    </g>
  );
}
