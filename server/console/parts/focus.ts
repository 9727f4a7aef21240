/** For `ref`. The `autofocus` attribute works only once for a page. */
export function focusOnMount(element: HTMLElement | null): void {
  if (!element) return;
  requestAnimationFrame(() => {
    // A frame may come late. Taking the focus back from a password field would put the password into the field before it.
    if (!element.closest("form")?.contains(document.activeElement)) element.focus();
  });
}
