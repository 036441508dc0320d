// Shows a picture on either page, with buttons that fit and zoom it, and the whole text of any box that is cut.

import { button, element, within } from "./dom.js";

/** Smaller print than this cannot be read, so a wider picture opens scrolled to its root. */
const READABLE_SCALE = 0.72;
const ZOOM_STEP = 1.3;
const LARGEST_SCALE = 3;

/**
 * @param {SVGSVGElement} drawing
 * @param {HTMLElement[]} actions
 */
export function figure(drawing, ...actions) {
  const frame = Object.assign(element("div", "frame", drawing), { tabIndex: 0 });
  const whole = Object.assign(element("pre", "whole"), { hidden: true, ariaLive: "polite" });
  const width = drawing.viewBox.baseVal.width;
  const fitted = () => Math.min(1, frame.clientWidth / width);
  let scale = 0;
  /** @param {number} wanted */
  const zoom = (wanted) => {
    const middle = (frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth;
    scale = Math.max(fitted(), Math.min(wanted, LARGEST_SCALE));
    drawing.style.width = `${Math.floor(width * scale)}px`;
    frame.scrollLeft = middle * frame.scrollWidth - frame.clientWidth / 2;
  };
  // The frame has no width until it is shown, which may be much later.
  new ResizeObserver((_, observer) => {
    if (frame.clientWidth === 0) return;
    observer.disconnect();
    zoom(READABLE_SCALE);
    const root = /** @type {SVGRectElement | null} */ (drawing.querySelector(".node rect"))?.getBBox();
    if (root) frame.scrollLeft = (root.x + root.width / 2) * scale - frame.clientWidth / 2;
  }).observe(frame);

  const cut = within(drawing, ".node:has(> title)");
  for (const box of cut) {
    const show = () => {
      Object.assign(whole, { textContent: box.querySelector("title")?.textContent, hidden: false });
      whole.scrollIntoView({ block: "nearest" });
    };
    box.setAttribute("tabindex", "0");
    box.onclick = show;
    box.onkeydown = ({ key }) => void (key === "Enter" && show());
  }
  const caption = element(
    "figcaption",
    "",
    button("Fit", () => zoom(0), "fit"),
    Object.assign(
      button("−", () => zoom(scale / ZOOM_STEP)),
      { ariaLabel: "Zoom out" },
    ),
    Object.assign(
      button("+", () => zoom(scale * ZOOM_STEP)),
      { ariaLabel: "Zoom in" },
    ),
    ...actions,
    cut.length > 0 ? element("small", "faint", "Choose a box with … to read it whole.") : "",
  );
  return element("figure", "", caption, frame, whole);
}
