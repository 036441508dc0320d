// Shows a picture. The engine has drawn it, and has escaped all the text in it.

import { button, byId, element } from "./dom";

/** Smaller print than this cannot be read, so a wider picture scrolls. */
const SMALLEST_SCALE = 0.72;

export function figure(svg: string, ...actions: HTMLElement[]): HTMLElement {
  const frame = Object.assign(element("div", ""), { innerHTML: svg, tabIndex: 0 });
  const drawing = frame.firstElementChild as SVGSVGElement;
  drawing.style.maxWidth = "100%";
  drawing.style.minWidth = `${drawing.width.baseVal.value * SMALLEST_SCALE}px`;
  const enlarge = () => {
    const dialog = byId<HTMLDialogElement>("enlarged");
    (dialog.lastElementChild as HTMLElement).innerHTML = svg;
    dialog.showModal();
  };
  return element("figure", "", element("figcaption", "", button("Enlarge", enlarge), ...actions), frame);
}
