/** HTML that is safe to put in a page. Whatever else is put in one is escaped on the way. */
export interface Markup {
  readonly markup: string;
}

type Content = string | number | Markup | readonly Content[];

function render(content: Content): string {
  if (typeof content !== "object") return String(content).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
  return "markup" in content ? content.markup : content.map(render).join("");
}

/** A template tag that escapes every value that is not already `Markup`. */
export function html(literals: TemplateStringsArray, ...values: Content[]): Markup {
  return { markup: String.raw({ raw: literals }, ...values.map(render)) };
}
