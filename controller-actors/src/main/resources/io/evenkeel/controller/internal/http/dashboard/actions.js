import { call, nameOf, pathOf } from './api.js';
import { $, bytes, count, isEnabled, sentence, setEnabled, setText, showFigures } from './page.js';

const RETRY_MILLIS = 1000;
let shown = null;
// What the open dialog is about. It stays so even if the page behind it changes.
let wish = null;
let previews = 0;

/** Offers the actions that this operator allows; none for null. */
export function offerActions(operator) {
  if (operator && shown && nameOf(operator) !== nameOf(shown)) {
    setText($('action-error'), '');
  }
  shown = operator;
  const work = operator?.connected && operator.work;
  setEnabled($('rebalance'), Boolean(work));
  setEnabled($('scale'), Boolean(work));
  setEnabled($('cancel'), Boolean(work && (work.session || work.batchesLeft || work.rebalancing || work.scalingTo)));
}

function open(action, title) {
  wish = { action, operator: shown };
  setText($('dialog-title'), `${title} ${nameOf(shown)}`);
  setText($('confirm'), title);
  setText($('tasks-range'), `of ${shown.maxTasks}; now ${shown.tasks}`);
  $('tasks-label').hidden = $('tasks').disabled = action !== 'scale';
  $('tasks').max = shown.maxTasks;
  $('tasks').value = Math.min(shown.maxTasks, shown.tasks + 1);
  $('dialog').showModal();
  preview();
}

function send(dryRun) {
  const tasks = wish.action === 'scale' ? { tasks: $('tasks').valueAsNumber } : {};
  return call(`${pathOf(wish.operator)}/${wish.action}`, { ...tasks, dryRun });
}

/** Confirming is possible only while the preview of exactly this wish is on show. */
async function preview() {
  const number = ++previews;
  const current = () => number === previews && $('dialog').open;
  setEnabled($('confirm'), false);
  showFigures($('preview'), {});
  if (!$('wish').checkValidity()) {
    return note(`Give a whole number from 1 to ${wish.operator.maxTasks}. More tasks need a topology that is submitted with more.`);
  }
  note('Planning…');
  try {
    const plan = await send(true);
    if (current()) {
      showPlan(plan);
    }
  } catch (failure) {
    if (current()) {
      note(sentence(failure.message));
      if (failure.status === 503) {
        setTimeout(() => current() && preview(), RETRY_MILLIS);
      }
    }
  }
}

function showPlan(plan) {
  showFigures($('preview'), {
    'Predicted imbalance': `${plan.imbalanceBefore.toFixed(2)} → ${plan.imbalance.toFixed(2)}`,
    'State to move': `${bytes(plan.movedState)} of ${bytes(plan.totalState)}`,
    'Keys to move': keysOf(plan),
    ...(plan.splitKeys && { 'Keys to split or spread anew': count(plan.splitKeys) }),
    ...(plan.joinedKeys && { 'Keys to join': count(plan.joinedKeys) }),
  });
  note(`${plan.balanced ? '' : 'That is still above the tolerance. '}This is a preview: nothing has moved.`);
  setEnabled($('confirm'), true);
}

/** Buckets take along keys that the controller knows only by their number. */
function keysOf({ keys, buckets, movedKeys }) {
  if (buckets === 0) {
    return count(keys);
  }
  return movedKeys === null ? `${count(keys)}, and ${count(buckets)} buckets` : `about ${count(movedKeys)}`;
}

function note(text) {
  setText($('preview-note'), text);
}

function onPress(id, handler) {
  $(id).addEventListener('click', () => isEnabled($(id)) && handler());
}

onPress('rebalance', () => open('rebalance', 'Rebalance'));
onPress('scale', () => open('scale', 'Scale'));
onPress('close', () => $('dialog').close());
onPress('cancel', () => call(`${pathOf(shown)}/cancel`, {}).then(
  () => setText($('action-error'), ''),
  (failure) => setText($('action-error'), `Not cancelled: ${failure.message}.`)));
$('tasks').addEventListener('input', preview);
$('wish').addEventListener('submit', (event) => {
  event.preventDefault();
  if (isEnabled($('confirm'))) {
    setEnabled($('confirm'), false);
    send(false).then(() => $('dialog').close(), (failure) => {
      note(sentence(failure.message));
      setEnabled($('confirm'), true);
    });
  }
});
