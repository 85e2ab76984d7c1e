/** Draws with Observable Plot into static SVG, so that the page needs no script. */
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { html, type Markup } from "./markup.js";

/** In pixels. Two halves and the gap between them fill the page. */
export const FULL_WIDTH = 1040;
export const HALF_WIDTH = 508;

/** A colour for each name. */
export type Palette = Record<string, string>;

export interface Figure {
  caption: string;
  /** Shown as a legend, and used for the plot's colour scale. */
  palette?: Palette;
  plot: Plot.PlotOptions;
}

export function drawFigure({ caption, palette = {}, plot }: Figure): Markup {
  const svg = Plot.plot({
    document: parseHTML("<!doctype html><html><body></body></html>").document,
    color: { type: "ordinal", domain: Object.keys(palette), range: Object.values(palette) },
    ...plot,
  });
  const legend = Object.entries(palette).map(
    ([name, colour]) => html`<span><i style="background: ${colour}"></i>${name}</span>`,
  );
  return html`<figure><figcaption>${caption}</figcaption><div class="legend">${legend}</div>${{
    markup: svg.outerHTML,
  }}</figure>`;
}
