export const byId = (id) => document.getElementById(id);
export const percent = (part, whole) => (whole ? `${Math.round((100 * part) / whole)}%` : '–');
export const count = (value) => Math.round(value).toLocaleString('en');
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;
export const time = (ms) => (ms === null ? '–' : `${count(ms)} ms`);
export const dollars = (usd) =>
  usd > 0 && usd < 0.0001 ? '<$0.0001' : `$${usd.toFixed(usd > 0 && usd < 1 ? 4 : 2)}`;

/** Strings become text nodes, so nothing that a member typed is ever parsed as HTML. */
export function element(name, ...children) {
  const [tag, ...classes] = name.split('.');
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children.filter(Boolean));
  return node;
}

export const withProperties = (name, properties, ...children) =>
  Object.assign(element(name, ...children), properties);

/** A member's words, which may run from right to left. */
export const words = (text) => withProperties('span.words', { dir: 'auto' }, text);
export const tag = (text, tone = 'plain') => element(`span.tag.${tone}`, text);
export const figure = (name, value, note) =>
  element('div.card', element('dt', name), element('dd', element('strong', value), element('small', note)));
export const row = (main, ...actions) =>
  element('li', element('div.main', ...main), actions.some(Boolean) && element('div.actions', ...actions));
export const fold = (summary, ...inside) => element('details', element('summary', summary), ...inside);

export function moment(at) {
  const date = new Date(at);
  const text = date.toLocaleString('en', {
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  });
  return withProperties('time', { dateTime: date.toISOString() }, text);
}

const drawn = new Map();

/** Keeps the rows whose data has not changed, so that a refresh closes nothing and leaves the focus where it is. */
export function fill(id, items, draw, whenEmpty) {
  const [list, before, now] = [byId(id), drawn.get(id), new Map()];
  for (const item of items) {
    const key = JSON.stringify(item);
    now.set(key, before?.get(key) ?? draw(item));
  }
  if (now.size === 0 && whenEmpty) now.set('', element('li.empty', whenEmpty));
  drawn.set(id, now);
  const focused = [...list.children].findIndex((child) => child.contains(document.activeElement));
  const nodes = [...now.values()];
  for (const child of [...list.children]) if (!nodes.includes(child)) child.remove();
  nodes.forEach(
    (node, at) => list.children[at] === node || list.insertBefore(node, list.children[at] ?? null),
  );
  if (focused >= 0 && !list.contains(document.activeElement)) {
    const next = nodes[Math.min(focused, nodes.length - 1)]?.querySelector('summary, button');
    (next ?? list.closest('section'))?.focus({ preventScroll: true });
  }
}

export async function request(path, body) {
  const post = body && {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/dashboard/${path}`, post).catch(() => {
    throw new Error('The bot cannot be reached. What you see may be out of date.');
  });
  // A reload would lose an answer that is being written.
  if (response.status === 401 && !document.querySelector('dialog')) location.reload();
  const reply = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

let toastTimer;

export function say(text, tone = 'plain') {
  Object.assign(byId('toast'), { textContent: text, className: tone });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), tone === 'bad' ? 15_000 : 5000);
}

/** Has the page read its data again. */
export const changed = () => dispatchEvent(new Event('changed'));

/** Posts a change, and says how it went. */
export async function change(path, body, done) {
  const { warning } = await request(path, body);
  say(warning ?? done, warning ? 'bad' : 'plain');
  changed();
}

/** A disabled button would lose the keyboard's focus, so it is only marked. */
export async function whileBusy(control, work, onError = (error) => say(error.message, 'bad')) {
  if (control.ariaDisabled === 'true') return;
  control.ariaDisabled = 'true';
  try {
    await work();
  } catch (error) {
    onError(error);
  }
  control.ariaDisabled = null;
}

export function button(label, work, name = 'button') {
  const node = withProperties(name, { type: 'button' }, label);
  node.onclick = () => whileBusy(node, work);
  return node;
}
