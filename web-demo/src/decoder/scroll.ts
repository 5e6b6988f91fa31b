/** Scrolls a box until its child shows. `scrollIntoView` would move the whole page as well. */
export function reveal(box: HTMLElement | null, selector: string) {
  const child = box?.querySelector(selector)?.getBoundingClientRect();
  if (!box || !child) return;
  const { top, bottom, height } = box.getBoundingClientRect();
  if (child.top < top || child.bottom > bottom) box.scrollTop += child.top - top - height / 3;
}
