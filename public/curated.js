import { expiryTag, suggestExpiry } from './expiry.js';
import { answerView } from './markdown.js';
import {
  button,
  byId,
  change,
  element,
  fill,
  fold,
  moment,
  row,
  whileBusy,
  withProperties,
  words,
} from './page.js';
import { chooseAudience, chosenSpaces, spaceQuery, spaceTags } from './spaces.js';

/** Opens the editor, which posts to `path`. It stays open, with what was typed, until that has been saved. */
export function edit(title, path, { id, question = '', answer = '', spaces = [], lastDay = '' }) {
  const dialog = byId('editor').content.firstElementChild.cloneNode(true);
  const form = dialog.querySelector('form');
  const preview = () => form.querySelector('.preview').replaceChildren(answerView(form.answer.value));
  const audience = chooseAudience(form.querySelector('fieldset'), spaces);
  dialog.querySelector('h2').textContent = title;
  form.question.value = question;
  form.answer.value = answer;
  form.lastDay.value = lastDay;
  suggestExpiry(form, form.querySelector('.suggestion'));
  form.answer.oninput = preview;
  form.cancel.onclick = () => dialog.close();
  form.onkeydown = ({ key, ctrlKey, metaKey }) => {
    if (key === 'Enter' && (ctrlKey || metaKey)) form.requestSubmit();
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    const save = async () => {
      const draft = {
        id,
        question: form.question.value,
        answer: form.answer.value,
        spaces: audience(),
        lastDay: form.lastDay.value || null,
      };
      const who = draft.spaces.length > 0 ? `Members of ${draft.spaces.join(', ')}` : 'Members';
      const when = draft.lastDay ? `until the end of ${draft.lastDay}` : 'from now on';
      await change(path, draft, `Saved. ${who} get this answer ${when}.`);
      dialog.close();
    };
    whileBusy(form.save, save, ({ message }) => (form.querySelector('[role=alert]').textContent = message));
  };
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  preview();
  dialog.showModal();
  (question ? form.answer : form.question).focus();
}

export const editButton = (label, curated, name) =>
  button(label, () => edit('Edit a curated answer', 'curated/edit', curated), name);

export const forgetButton = ({ id, question }) =>
  button(
    'Forget',
    () => confirm(`Forget the answer to: ${question}`) && change('curated/forget', { id }, 'Forgotten.'),
  );

const SHOWN_AT_FIRST = 10;
let all = [];
let shown = SHOWN_AT_FIRST;

export function showCurated(curated = all) {
  all = curated;
  const filter = byId('curated-filter').value.trim().toLowerCase();
  const found = all
    .filter(({ question, answer }) => `${question}\n${answer}`.toLowerCase().includes(filter))
    .toReversed();
  const draw = (taught) =>
    row(
      [
        fold(
          element(
            'span',
            words(taught.question),
            withProperties('small', {}, moment(taught.at)),
            element('span.tags', ...spaceTags(taught.spaces), expiryTag(taught)),
          ),
          answerView(taught.answer),
        ),
      ],
      editButton('Edit', taught),
      forgetButton(taught),
    );
  const whenEmpty =
    filter || spaceQuery().space ? 'Nothing matches.' : 'None yet. Answer a gap, or send the bot /teach.';
  fill('curated', found.slice(0, shown), draw, whenEmpty);
  byId('curated-filter').hidden = all.length <= SHOWN_AT_FIRST && !filter;
  byId('more-curated').hidden = found.length <= shown;
}

byId('curated-filter').oninput = () => showCurated();
byId('more-curated').onclick = () => ((shown += 50), showCurated());
byId('add-curated').onclick = () => edit('Add a curated answer', 'curated/add', { spaces: chosenSpaces() });
