// Strings become text nodes here, so nothing from a file can turn into markup.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Fills a table from its headings and rows of cells. The first cell of a row is its heading. */
export function fillTable(table, headings, rows) {
  const top = headings.map((heading) => element('th', { scope: 'col' }, heading));
  const body = element('tbody');
  for (const [heading, ...cells] of rows) {
    const data = cells.map((cell) => element('td', {}, cell));
    body.append(element('tr', {}, element('th', { scope: 'row' }, heading), ...data));
  }
  table.replaceChildren(element('thead', {}, element('tr', {}, ...top)), body);
}

export function fillList(list, items) {
  list.replaceChildren(...items.map((item) => element('li', {}, item)));
}

export function parseSvg(source) {
  return new DOMParser().parseFromString(source, 'image/svg+xml').documentElement;
}

/** Calls `listener` when a control of the form changes, and keeps Enter from reloading the page. */
export function onChange(form, listener) {
  form.addEventListener('change', listener);
  form.addEventListener('submit', (event) => event.preventDefault());
}
