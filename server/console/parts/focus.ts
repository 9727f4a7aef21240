/** For `ref`. The `autofocus` attribute works only once for a page. */
export function focusOnMount(element: HTMLElement | null): void {
  if (element) requestAnimationFrame(() => element.focus());
}
