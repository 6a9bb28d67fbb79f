// Builds elements. Strings become text nodes, so no name from a trace is ever read as markup.

export type Content = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function section(id: string, title: string, hint: string, ...children: Content[]): HTMLElement {
  const heading = element('header', '', element('h2', '', title), element('p', 'hint', hint));
  return Object.assign(element('section', '', heading, ...children), { id });
}

export function button(label: string, act: () => void): HTMLButtonElement {
  return Object.assign(element('button', '', label), { onclick: act });
}

/** A colour of the style sheet. */
export const colour = (name: string): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

function swatch(name: string): HTMLElement {
  const made = element('span', 'swatch');
  made.style.background = `var(--${name})`;
  return made;
}

export const legend = (entries: readonly (readonly [colour: string, label: string])[]): HTMLElement =>
  element('div', 'legend', ...entries.map(([name, label]) => element('span', '', swatch(name), label)));

/** Clears a canvas, fits it to its width on the page, and gives a pen that draws in CSS pixels. */
export function penFor(canvas: HTMLCanvasElement, height: number): CanvasRenderingContext2D {
  canvas.style.height = `${height}px`;
  canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '11px system-ui, sans-serif';
  pen.textBaseline = 'middle';
  return pen;
}

/** Draws now and whenever the canvas's width or the colour scheme changes. */
export function keepDrawn(canvas: HTMLCanvasElement, draw: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    if (width !== (width = canvas.clientWidth)) requestAnimationFrame(draw);
  }).observe(canvas);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', draw);
}

const tip = Object.assign(element('div', 'tip'), { hidden: true });

/** Shows what `describe` says of the point under the pointer: a title and further lines, or nothing. */
export function explain(canvas: HTMLCanvasElement, describe: (x: number, y: number) => string[] | undefined): void {
  document.body.append(tip);
  canvas.addEventListener('pointerleave', () => (tip.hidden = true));
  canvas.addEventListener('pointermove', ({ offsetX, offsetY, clientX, clientY, buttons }) => {
    const lines = buttons === 0 ? describe(offsetX, offsetY) : undefined;
    tip.hidden = lines === undefined;
    tip.replaceChildren(...(lines ?? []).map((line) => element('div', '', line)));
    tip.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - tip.offsetWidth - 20), 0)}px`;
    tip.style.top = `${Math.max(Math.min(clientY + 14, innerHeight - tip.offsetHeight - 8), 0)}px`;
  });
}
