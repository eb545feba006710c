import { onChange } from '../dom.js';
import { request } from '../engine.js';
import { countOf } from '../format.js';

/** The choice of backend. Those that do not start in this browser are marked, and cannot be chosen. */
export function backendPanel(form, onSwitch) {
  const choices = form.elements.backend;
  const remark = form.querySelector('.hint');

  function showAvailable({ value: { available, threads } }) {
    for (const choice of choices) {
      choice.disabled = !available.includes(choice.value);
      if (choice.disabled) {
        choice.parentElement.querySelector('small').textContent = 'unavailable';
      }
    }
    remark.textContent = `The CPU uses up to ${countOf(threads, 'thread')}.`;
  }

  onChange(form, onSwitch);
  request('findBackends').then(showAvailable, ({ message }) => (remark.textContent = message));
  return { chosen: () => choices.value };
}
