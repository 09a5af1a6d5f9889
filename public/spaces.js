import { byId, counted, element, fill, row, tag, withProperties, words } from './page.js';

let names = [];

/** The space that the page is filtered by, as a part of a query. */
export const spaceQuery = () => (byId('space').value ? { space: byId('space').value } : {});

/** Where a new answer goes unless the editor is told otherwise. */
export const chosenSpaces = () => names.filter((name) => name === byId('space').value);

export const spaceTags = (spaces = []) => spaces.map((name) => tag(name, 'space'));

const chatName = ({ chat, topic, name, otherTopics }) =>
  [name ?? `Group ${chat}`, topic && `topic ${topic}`, otherTopics && 'other topics']
    .filter(Boolean)
    .join(', ');

/** `lines` are shown one under another. */
const fact = (term, lines, whenNone) =>
  element(
    'div',
    element('dt', term),
    element(
      'dd',
      ...(lines.length > 0 ? lines.map((line) => element('div', line)) : [element('small', whenNone)]),
    ),
  );

/** Without a name, it is what is shared. */
function audienceRow({ name, about, version, chats, sources, curated, supportChat }) {
  const chatLine = (place) => {
    const others = place.spaces.filter((other) => other !== name);
    const note = `also sees ${others.join(', ')}; teaches into ${place.spaces[0]}`;
    return element('span', words(chatName(place)), others.length > 0 && element('small', note));
  };
  const taught = curated > 0 ? [counted(curated, 'curated answer')] : [];
  return row([
    element('h3', `${name ?? 'Shared'} `, version && tag(`version ${version}`)),
    name
      ? about && element('small', words(about))
      : element('small', 'Every chat sees this, beside its own spaces.'),
    element(
      'dl.facts',
      name
        ? fact('Seen by', chats.map(chatLine), 'No group yet')
        : fact('Groups with no space', chats.map(chatLine), 'None of the allowed groups'),
      fact('Holds', [...sources, ...taught], 'Nothing yet'),
      fact(
        'Support chat',
        supportChat ? [words(chatName(supportChat))] : [],
        name ? 'None of its own' : 'None',
      ),
    ),
  ]);
}

/** Leaves the list alone unless it has changed, since it may be open. */
function offer(select, choices) {
  select.hidden = names.length === 0;
  const values = [...select.options].map(({ value }) => value);
  if (values.join('\n') === choices.map(([value]) => value).join('\n')) return;
  const chosen = select.value;
  select.replaceChildren(
    ...choices.map(([value, label]) => new Option(label, value, false, value === chosen)),
  );
}

export function showSpaces({ audiences: { spaces, shared } }) {
  names = spaces.map(({ name }) => name);
  byId('spaces').hidden = byId('spaces-link').hidden = names.length === 0;
  fill('audiences', [...spaces, shared], audienceRow);
  offer(byId('space'), [['', 'All spaces'], ...names.map((name) => [name, name]), ['shared', 'No space']]);
  const ofChats = spaces.flatMap(({ chats }) => chats.map((place) => place.spaces.join(' + ')));
  const askers = [...new Set([...names, ...ofChats])].map((one) => [one, `In ${one}`]);
  offer(byId('trial-space'), [['', 'In no space'], ...askers]);
  const { space } = spaceQuery();
  byId('space-hint').textContent = !space
    ? ''
    : space === 'shared'
      ? 'This page shows what was asked in no space, and the shared sources and answers.'
      : `This page shows what was asked in ${space}, and its own sources and answers.`;
}

export const trialSpaces = () => byId('trial-space').value.split(' + ').filter(Boolean);

/**
 * Fills the editor's choice of who sees an answer, and gives a function that reads it. That throws when nothing is
 * ticked, so that an answer never becomes shared by default.
 */
export function chooseAudience(fieldset, spaces) {
  fieldset.hidden = names.length === 0 && spaces.length === 0;
  const box = (value, checked) => withProperties('input', { type: 'checkbox', value, checked });
  const everyone = box('', spaces.length === 0);
  const boxes = names.map((name) => box(name, spaces.includes(name)));
  fieldset.append(...[everyone, ...boxes].map((one) => element('label', one, one.value || 'Everyone')));
  fieldset.onchange = ({ target }) => {
    for (const other of target === everyone ? boxes : [everyone]) other.checked = false;
  };
  return () => {
    const ticked = boxes.filter(({ checked }) => checked).map(({ value }) => value);
    if (ticked.length === 0 && !everyone.checked) throw new Error('Choose who sees the answer.');
    return ticked;
  };
}

byId('space').addEventListener('change', () => (byId('trial-space').value = chosenSpaces()[0] ?? ''));
