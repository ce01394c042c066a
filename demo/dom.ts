// Text reaches the page as text nodes only. Nothing here, or anywhere in the demo, parses markup.

export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element "${id}"`);
  return found as Element;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Fills a description list. */
export function showFacts(list: HTMLElement, facts: Readonly<Record<string, string>>): void {
  const pairs = Object.entries(facts);
  list.replaceChildren(
    ...pairs.map(([term, value]) => element('div', '', element('dt', '', term), element('dd', '', value))),
  );
}

export type Tone = 'plain' | 'good' | 'bad';

/** Sets the text of a live region. An empty one takes no room. */
export function say(note: HTMLElement, text: string, tone: Tone = 'plain'): void {
  note.dataset.tone = tone;
  if (note.textContent !== text) note.textContent = text;
}

/** Places a bar in its track, in fractions of the track's width. */
export function placeBar(bar: HTMLElement, start: number, length: number): void {
  bar.style.left = `${100 * start}%`;
  bar.style.width = `${100 * length}%`;
}

/** A row of a bar chart. The name and the figure carry its meaning, and the bar only draws it. */
export function barRow(name: string, figure: string, start: number, length: number, className = ''): HTMLElement {
  const bar = element('span', 'bar');
  placeBar(bar, start, length);
  return element(
    'li',
    className,
    element('span', 'name', name),
    element('span', 'track', bar),
    element('span', 'figure', figure),
  );
}

const DOWNLOAD_MILLISECONDS = 60_000;

export function download(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MILLISECONDS);
}
