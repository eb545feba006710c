import { element, fillList } from './dom.js';
import { request } from './engine.js';
import { formatDuration } from './format.js';

/** The work behind a section of the page: its progress, its notes and errors, and its `.result`. */
export class Job {
  #status = element('span', { role: 'status' });
  #progress = element('progress', { max: 100, ariaLabel: 'Progress' });
  #button = element('button', { type: 'button', className: 'small' });
  #error = element('p', { className: 'error', role: 'alert' });
  #notes = element('ul', { className: 'notes' });
  #section;
  #controller;

  constructor(section) {
    this.#section = section;
    const bar = element('div', { className: 'job' }, this.#status, this.#progress, this.#button);
    section.querySelector('header').append(bar);
    section.querySelector('.result').before(this.#error, this.#notes);
    this.clear();
  }

  /** Stops any work and hides its result. `reason` says why there is none. */
  clear(reason = '') {
    this.#enter('idle', reason);
  }

  fail(message) {
    this.#enter('failed', '');
    this.#error.textContent = message;
  }

  /**
   * Runs a task in place of any earlier one, and passes its value to `show`, which may return more
   * notes. `args.backend` is named in the status.
   */
  async run(task, args, { show, notes = [], onError }) {
    this.#enter('running', 'Waiting…');
    const { signal } = (this.#controller = new AbortController());
    this.#offer('Cancel', () => {
      this.#enter('cancelled', 'Cancelled');
      this.#offer('Run again', () => this.run(task, args, { show, notes, onError }));
    });
    const onPercent = (percent) => this.#showProgress(percent);
    try {
      const { value, warnings, milliseconds } = await request(task, args, { signal, onPercent });
      const moreNotes = await show(value);
      signal.throwIfAborted();
      this.#enter('done', [args.backend, formatDuration(milliseconds)].filter(Boolean).join(' · '));
      fillList(this.#notes, [...notes, ...(moreNotes ?? []), ...warnings]);
    } catch (error) {
      if (!signal.aborted) {
        this.fail(error.message);
        onError?.(error);
      }
    }
  }

  #enter(state, status) {
    this.#controller?.abort();
    this.#controller = undefined;
    const isRunning = state === 'running';
    this.#section.dataset.state = state;
    this.#status.textContent = status;
    this.#error.textContent = '';
    this.#progress.value = 0;
    this.#progress.hidden = !isRunning;
    this.#button.hidden = !isRunning && state !== 'cancelled';
    // An old result stays in place, out of reach, so that the page does not jump.
    const result = this.#section.querySelector('.result');
    result.inert = isRunning;
    if (!isRunning) {
      result.hidden = state !== 'done';
      this.#notes.replaceChildren();
    }
  }

  #offer(label, action) {
    this.#button.textContent = label;
    this.#button.onclick = action;
  }

  #showProgress(percent) {
    this.#progress.value = percent;
    // Screen readers announce the status whenever it is written.
    if (percent === 0) {
      this.#status.textContent = 'Working…';
    }
  }
}
