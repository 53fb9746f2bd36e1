// Keys and names are users' text. They reach the page through these helpers, as text nodes only.
export const $ = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Leaves an unchanged text alone, which keeps selections and spares screen readers. */
export function setText(node, text) {
  if (node.textContent !== text) {
    node.textContent = text;
  }
}

export function setChildren(node, children) {
  const same = (child, at) => child.isEqualNode(node.children[at]);
  if (children.length !== node.children.length || !children.every(same)) {
    node.replaceChildren(...children);
  }
}

/** Unlike a disabled button, this one keeps the keyboard's focus. */
export const setEnabled = (button, enabled) => button.setAttribute('aria-disabled', !enabled);
export const isEnabled = (button) => button.getAttribute('aria-disabled') !== 'true';

export function showFigures(list, figures) {
  setChildren(list, Object.entries(figures).map(([label, value]) =>
    element('div', '', element('dt', '', label), element('dd', '', value))));
}

export const count = (number) => Math.round(number).toLocaleString('en');
export const percent = (share) => `${(100 * share).toFixed(1)}%`;
export const clock = (millis) => new Date(millis).toLocaleTimeString('en-GB');
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

export function bytes(size) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, size)) / 10));
  return `${(size / 1024 ** power).toFixed(power ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}
