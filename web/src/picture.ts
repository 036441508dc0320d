// Shows a picture. The engine has drawn it, and has escaped all the text in it.

import { figure } from "../../src/report/scripts/figure.js";
import { button, byId, element } from "./dom";

function drawing(svg: string): SVGSVGElement {
  return Object.assign(element("div", ""), { innerHTML: svg }).firstElementChild as SVGSVGElement;
}

export function picture(svg: string, ...actions: HTMLElement[]): HTMLElement {
  const enlarge = () => {
    const dialog = byId<HTMLDialogElement>("enlarged");
    dialog.lastElementChild?.replaceChildren(figure(drawing(svg)));
    dialog.showModal();
  };
  return figure(drawing(svg), button("Enlarge", enlarge), ...actions);
}
