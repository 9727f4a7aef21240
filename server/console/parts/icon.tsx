import type { JSX } from "preact";

const ring = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** Strokes on a grid of 20 by 20. */
const PATHS = {
  query: "M4 5.5 8.5 10 4 14.5M10.5 15H16",
  communities: `${ring(5.5, 5.5, 2.3)}${ring(15, 8, 2.3)}${ring(8, 15, 2.3)}M7.8 6.1l4.9 1.3M6.1 7.8l1.3 4.9M9.7 13.3l3.6-3.6`,
  modules: "M10 2.5l6.5 3.7v7.6L10 17.5l-6.5-3.7V6.2zM3.7 6.4 10 10l6.3-3.6M10 10v7.3",
  overview: "M4 16.5v-6M10 16.5v-13M16 16.5v-9",
  sun: `${ring(10, 10, 3.2)}M10 2v1.5M10 16.5V18M2 10h1.5M16.5 10H18M4.3 4.3l1.1 1.1M14.6 14.6l1.1 1.1M4.3 15.7l1.1-1.1M14.6 5.4l1.1-1.1`,
  moon: "M16.5 11.8A7 7 0 1 1 8.2 3.5a5.9 5.9 0 0 0 8.3 8.3z",
  run: "M6 4v12l10-6z",
  stop: "M5.5 5.5h9v9h-9z",
  history: `${ring(10, 10, 7)}M10 6v4l2.8 1.8`,
  download: "M10 3.5v9M6.5 9.5 10 13l3.5-3.5M4 16.5h12",
  upload: "M10 13V4M6.5 7 10 3.5 13.5 7M4 16.5h12",
  picture: `M3 4.5h14v11H3zM3 13.5l4-4 4 4 2-2 4 3.5${ring(13, 8, 0.6)}`,
  plus: "M10 4.5v11M4.5 10h11",
  minus: "M4.5 10h11",
  fit: "M4 8V4h4M12 4h4v4M16 12v4h-4M8 16H4v-4",
  close: "M5 5l10 10M15 5 5 15",
  error: `${ring(10, 10, 7)}M7.5 7.5l5 5M12.5 7.5l-5 5`,
  warning: "M10 3.2 17.5 16h-15zM10 8.3v3.4M10 13.8v.1",
  info: `${ring(10, 10, 7)}M10 9.3v4M10 6.6v.1`,
  success: `${ring(10, 10, 7)}M7 10.2l2.2 2.2L13 8`,
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: Readonly<{ name: IconName }>): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  onClick,
}: Readonly<{ icon: IconName; label: string; onClick: () => void }>): JSX.Element {
  return (
    <button type="button" class="quiet square" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
    </button>
  );
}
