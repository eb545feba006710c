import { element, onChange } from '../dom.js';
import { countOf } from '../format.js';
import { Job } from '../job.js';

/** Calls `onFile` with a file that is dropped anywhere on the page. */
function acceptDrops(onFile) {
  const highlight = (on) => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    event.preventDefault();
    highlight(event.dataTransfer.types.includes('Files'));
  });
  addEventListener('dragleave', () => highlight(false));
  addEventListener('drop', (event) => {
    event.preventDefault();
    highlight(false);
    if (event.dataTransfer.files.length > 0) {
      onFile(event.dataTransfer.files[0]);
    }
  });
}

async function fetchOk(path) {
  const response = await fetch(path);
  if (!response.ok) {
    throw new Error(`the server answered ${response.status}`);
  }
  return response;
}

/** Reads a file or a sample. `onSource` gets its `{ name, table }`, or nothing while there is none. */
export function sourcePanel(section, onSource) {
  const job = new Job(section);
  const [picker, decimalForm] = section.querySelectorAll('form');
  const { file, sample } = picker.elements;
  /** The `{ name, bytes }` that was chosen last. */
  let chosen;

  function read(decimal) {
    const { name, bytes } = chosen;
    function show(table) {
      const columns = countOf(table.numeric.length + table.text.length, 'column');
      const size = `: ${countOf(table.lines.length, 'row')}, ${columns}`;
      section.querySelector('.result').replaceChildren(element('strong', {}, name), size);
      onSource({ name, table });
      return table.notes;
    }
    const onError = ({ needsDecimalMark }) => (decimalForm.hidden &&= !needsDecimalMark);
    onSource(undefined);
    job.run('readTable', { bytes, decimal }, { show, onError });
  }

  async function open(name, fetchContent) {
    const mine = (chosen = { name });
    decimalForm.reset();
    decimalForm.hidden = true;
    job.clear();
    onSource(undefined);
    try {
      mine.bytes = new Uint8Array(await (await fetchContent()).arrayBuffer());
      if (chosen === mine) {
        read();
      }
    } catch (error) {
      if (chosen === mine) {
        job.fail(`${name} could not be opened: ${error.message}`);
      }
    }
  }

  function openFile(content) {
    open(content.name, () => content);
    // Otherwise the same file, once corrected, could not be chosen again.
    picker.reset();
  }

  acceptDrops(openFile);
  file.addEventListener('change', () => file.files[0] && openFile(file.files[0]));
  sample.addEventListener('change', () => {
    const name = `${sample.value}.csv`;
    open(name, () => fetchOk(`/samples/${name}`));
  });
  onChange(decimalForm, () => read(decimalForm.elements.decimal.value));
  fetchOk('/samples.json')
    .then((response) => response.json())
    .then((samples) => sample.append(...samples.map(({ id, title }) => new Option(title, id))))
    .catch((error) => job.fail(`The samples could not be listed: ${error.message}`));
}
